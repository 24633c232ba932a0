import { execa } from 'execa';
import { expect, test } from 'vitest';
import { newestImage } from '../../sandbox/image/image.ts';
import { BIN, scenarioFile } from '../../test/support.ts';
import { install, renderPackaged } from './packaged.ts';

/** A renderer whose input is Python. `LOADED` tells one server from another. */
const DRIVER = `import os, uuid
LOADED, seen = uuid.uuid4(), []
def render(inputs, output):
    os.makedirs(f"{output}/run/systemd/network")
    os.chdir(f"{output}/run/systemd/network")
    exec(open(inputs[0]).read())`;

const eth0 = { name: 'eth0', number: 0, mac: '02:00:00:00:00:01', carrier: true };

async function run(code, setUp = '', nics = [eth0]) {
  const renderer = { uses: [{ name: 'mine', setUp: () => setUp }], driver: () => DRIVER };
  return renderPackaged(install('mine', renderer, await newestImage.renderers()), { inputs: [code], nics });
}

const shell = (script) => `os.system(${JSON.stringify(script)})`;
const server = async (setUp) => (await run('print(LOADED)', setUp)).said;

test('an input leaves nothing for the next, though both have one server', async () => {
  const look = `print(LOADED, seen, os.environ.get("LEFT"), flush=True); ${shell(
    'touch a.network; ls /sys/class/net; hostname; cat /proc/[0-9]*/comm; find /etc /run /tmp /var /usr/bin /dev -name left; stat -c %G /etc/passwd',
  )}`;
  const before = await run(look);
  const messy = await run(
    `seen.append(1); os.environ["LEFT"] = "1"; ${shell(
      `touch a.network b.network; chgrp systemd-network a.network /etc/passwd; hostname left; ip link set eth0 name lan0
      ip link add left type veth; for f in /etc /run /tmp /var /usr/bin /dev; do touch $f/left; done; sleep 100 &`,
    )}`,
  );
  expect(messy).toMatchObject({
    renamed: { eth0: 'lan0' },
    permissions: { '/run/systemd/network/a.network': { owner: { group: 'systemd-network' } } },
  });
  expect(before.permissions['/run/systemd/network/a.network'].owner.group).toBe('root');
  expect(await run(look)).toEqual(before);
});

test('inputs at the same time each have their own links', async () => {
  const names = ['a0', 'b0', 'c0'];
  const all = await Promise.all(names.map((name) => run(shell('echo $(ls /sys/class/net)'), '', [{ ...eth0, name }])));
  expect(all.map(({ said }) => said)).toEqual(names.map((name) => `${name} lo`));
});

test.each(['os.abort()', 'os.kill(0, 9)', '[][0]'])('%s is a crash of that input alone', async (code) => {
  const before = await server();
  expect((await run(code)).failure).toBe('crashed');
  expect(await server()).toBe(before);
});

test('a server that an input has ended is replaced', async () => {
  const before = await server();
  // Without the log, the server fails as it makes the answer.
  await expect(run(shell('rm /run/netproof/log'))).rejects.toThrow('cannot run mine');
  const after = await server();
  expect(after).toMatch(/^[\da-f-]{36}$/);
  expect(after).not.toBe(before);
});

test('a waiting sandbox does not keep the command from ending', async () => {
  const input = { network: { version: 2, ethernets: { eth0: { [`key${Date.now()}`]: true } } } };
  const file = scenarioFile({ render: { with: 'netplan', input }, expect: { refused: 'unknown key' } });
  const script = `const { runScenarios } = await import(${JSON.stringify(BIN.replace('harness/bin.js', 'dist/harness/index.js'))});
    const [{ status }] = await runScenarios([${JSON.stringify(file)}], { systemd: 257 });
    console.log(status);`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script], { timeout: 25_000 });
  expect(stdout).toBe('passed');
});
