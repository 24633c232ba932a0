import { chmodSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { runScenarios } from '../../index.ts';
import { newestImage } from '../../sandbox/image/image.ts';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { BIN, folder, network, scenarioFile, verdict } from '../../test/support.ts';
import { install, renderPackaged } from './packaged.ts';

const config = (more = {}) => ({
  network: {
    version: 2,
    ethernets: {
      eth0: { addresses: ['192.0.2.10/24'], routes: [{ to: '0.0.0.0/0', via: '192.0.2.1', metric: 50 }], ...more },
    },
  },
});
const scenario = (render, more = {}) => ({
  render: { input: config(), ...render },
  expect: { routes: ['default via 192.0.2.1 metric 50'] },
  ...more,
});

async function copyOfPackaged(...paths) {
  const [{ path: root }, tree] = [await newestImage.renderers(), folder()];
  for (const [from, to = from] of paths)
    cpSync(join(root, from), join(tree, to), { recursive: true, verbatimSymlinks: true });
  return tree;
}

const edit = (file, from, to) => writeFileSync(file, readFileSync(file, 'latin1').replace(from, to), 'latin1');

test('each renderer is a result of its own, in a version chosen apart from systemd', SLOW, async () => {
  const results = await runScenarios(
    [
      scenarioFile(
        scenario({ with: ['cloud-init', 'netplan'], image: 252 }, { expect: { routes: ['default via 192.0.2.1'] } }),
      ),
    ],
    {
      systemd: 257,
    },
  );
  expect(results).toMatchObject([
    { status: 'passed', systemd: 257, renderer: { name: 'cloud-init', version: '22.4.2' } },
    { status: 'passed', systemd: 257, renderer: { name: 'netplan', version: '0.106' } },
  ]);
});

test("a block and a known failure can be limited to a renderer's versions", SLOW, async () => {
  const limited = {
    'known-failure': { renderer: 'netplan <1', reason: 'old' },
    expect: [{ routes: ['default via 192.0.2.1'] }, { renderer: 'netplan 0.106', routes: ['198.51.100.0/24'] }],
  };
  expect((await verdict(scenario({ with: 'netplan', image: 252 }, limited))).status).toBe('known-failure');
  expect((await verdict(scenario({ with: 'netplan' }, limited))).status).toBe('passed');
});

test("every edit to cloud-init's tree takes effect, and a failure shows the rendered files", SLOW, async () => {
  const tree = await copyOfPackaged(['usr/lib/python3/dist-packages/cloudinit', 'cloudinit']);
  const run = () => verdict(scenario({ with: 'cloud-init' }), { rendererSource: { 'cloud-init': tree } });
  expect((await run()).status).toBe('passed');
  edit(join(tree, 'cloudinit/net/networkd.py'), '"metric": "Metric"', '"metric": "Metrik"');
  expect(await run()).toMatchObject({
    status: 'failed',
    rendered: { '/etc/systemd/network/10-cloud-init-eth0.network': expect.stringContaining('Metrik=50') },
  });
  edit(join(tree, 'cloudinit/net/networkd.py'), 'import logging', 'import nothing_of_the_kind');
  expect(await run()).toMatchObject({ exitCode: 3, reason: expect.stringContaining('nothing_of_the_kind') });
});

function copyOfNetplan() {
  const library = `usr/lib/${process.arch === 'x64' ? 'x86_64' : 'aarch64'}-linux-gnu/libnetplan.so.1`;
  return copyOfPackaged(
    ['usr/sbin/netplan'],
    ['usr/share/netplan'],
    ['usr/libexec/netplan'],
    [library, 'usr/lib64/libnetplan.so.1'],
  );
}

test('an installed tree of netplan is run in place of the packaged one', async () => {
  const tree = await copyOfNetplan();
  const run = () => verdict(scenario({ with: 'netplan' }), { rendererSource: { netplan: tree } });
  expect((await run()).status).toBe('passed');
  edit(join(tree, 'usr/lib64/libnetplan.so.1'), /Metric=%/g, 'Metrik=%');
  expect(Object.values((await run()).rendered).join()).toContain('Metrik=50');
});

test.each([
  [
    'cloud-init',
    () => copyOfPackaged(['usr/lib/python3/dist-packages/cloudinit', 'cloudinit']),
    'cloudinit/net/netplan.py',
    'content = header + content',
    'content = header + content.replace("metric: 50", "metric: 51")',
    'Metric=51',
  ],
  ['netplan', copyOfNetplan, 'usr/lib64/libnetplan.so.1', /Metric=%/g, 'Metrik=%', 'Metrik=50'],
])('a tree of %s replaces its half of cloud-init-netplan', async (name, copy, file, from, to, written) => {
  const tree = await copy();
  edit(join(tree, file), from, to);
  const result = await verdict(scenario({ with: 'cloud-init-netplan' }), { rendererSource: { [name]: tree } });
  expect(result.renderer.source).toBe(tree);
  expect(Object.values(result.rendered).join()).toContain(written);
});

describe('what a packaged renderer wrote', () => {
  testEach([
    slow(['netplan', 247]),
    slow(['netplan', 252]),
    ['netplan', 257],
    slow(['cloud-init', 252]),
    ['cloud-init', 257],
  ])('by %s of %i needs no more than a namespace', async (name, image) => {
    const result = await verdict(scenario({ with: name, image }, { expect: { addresses: ['192.0.2.10/24'] } }));
    expect(result).toMatchObject({ status: 'passed', backend: 'namespace' });
  });

  test('keeps its mode and owner', SLOW, async () => {
    const run = `[[ $(stat -c '%a %U:%G' /run/systemd/network/*.network) == '640 root:systemd-network' ]]`;
    const result = await verdict(scenario({ with: 'netplan' }, { steps: [{ run }] }), { backend: 'container' });
    expect(result.status).toBe('passed');
  });

  test('is closed to networkd if netplan forgets the chown', SLOW, async () => {
    const tree = await copyOfNetplan();
    // lseek takes three numbers too, and does nothing with these.
    edit(join(tree, 'usr/lib64/libnetplan.so.1'), /\0chown\0/, '\0lseek\0');
    expect(await verdict(scenario({ with: 'netplan' }), { rendererSource: { netplan: tree } })).toMatchObject({
      status: 'failed',
      causes: [expect.stringContaining('mode 0640 and owner root:root')],
    });
  });

  test('is taken to have the group of networkd in an image with no fakeroot', async () => {
    const writes = {
      uses: [{ name: 'mine', setUp: () => 'rm /usr/bin/fakeroot*' }],
      driver: () => `import os
def render(inputs, output): os.system(f"install -D -m 640 /dev/null {output}/run/systemd/network/a.network")`,
    };
    const installation = install('mine', writes, await newestImage.renderers());
    const { permissions } = await renderPackaged(installation, { inputs: [], nics: [] });
    expect(permissions).toEqual({
      '/run/systemd/network/a.network': { mode: 0o640, owner: { user: 'root', group: 'systemd-network' } },
    });
  });
});

test('an input file reads the same in UTF-16 with CRLF', async () => {
  const text =
    '\ufeffversion: 2\r\nethernets:\r\n  eth0:\r\n    match: { macaddress: "52:54:00:12:34:56" }\r\n    addresses: [192.0.2.10/24]\r\n';
  const spec = {
    links: { eth0: { mac: '52:54:00:12:34:56' } },
    render: { with: 'cloud-init', input: { from: 'naïve input.yml' } },
    expect: { addresses: ['192.0.2.10/24'] },
  };
  const [result] = await runScenarios(
    [folder({ 'a.scenario.yml': spec, 'naïve input.yml': Buffer.from(text, 'utf16le') })],
    { systemd: 257 },
  );
  expect(result).toMatchObject({ status: 'passed', notes: [] });
});

describe('a refusal', () => {
  const bad = { with: 'netplan', input: config({ dhcp5: true }) };
  test("is a failure in the renderer's own words", async () => {
    expect((await verdict(scenario(bad))).failures).toMatchObject([
      {
        text: 'netplan refused its input',
        actual: expect.arrayContaining([expect.stringContaining("unknown key 'dhcp5'")]),
      },
    ]);
  });
  test('can be expected, by the right words only', async () => {
    expect((await verdict(scenario(bad, { expect: { refused: 'dhcp5' } }))).status).toBe('passed');
    expect((await verdict(scenario(bad, { expect: { refused: 'dhcp6' } }))).status).toBe('failed');
    expect((await verdict(scenario({ with: 'netplan' }, { expect: { refused: true } }))).status).toBe('failed');
  });
});

test('a renderer that writes nothing is named, even where only absence is expected', async () => {
  const result = await verdict(
    scenario({ with: 'netplan', input: { network: { version: 2 } } }, { expect: { absent: { routes: ['default'] } } }),
  );
  expect(result.failures).toMatchObject([{ text: 'netplan wrote no file for networkd' }]);
});

test('a cloud-init with no networkd renderer is named', SLOW, async () => {
  expect(await verdict(scenario({ with: 'cloud-init', image: 'bullseye' }))).toMatchObject({
    exitCode: 3,
    reason: expect.stringContaining('cloud-init 20.4.1 in the image 247 has no networkd renderer'),
  });
});

describe("a user's renderer", () => {
  const own = scenario({
    with: 'mine',
    input: network('eth0', 'Address=192.0.2.10/24', '[Route]', 'Gateway=192.0.2.1', 'Metric=50'),
  });

  test.each([
    ['its arguments', 'install -m 644 "$1" "$2/10.network"'],
    ['the environment', 'install -D "$NETPROOF_INPUT" "$NETPROOF_OUTPUT/run/systemd/network/10.network"'],
  ])('gets its input and folder by %s', async (_, mine) => {
    expect((await verdict(own, { renderer: { mine } })).status).toBe('passed');
  });

  test('writes a file that networkd may not read', SLOW, async () => {
    const mine = 'umask 077; cp "$1" "$2/10-eth0.network"';
    expect(await verdict(own, { renderer: { mine } })).toMatchObject({
      exitCode: 1,
      causes: [expect.stringContaining('may not read 10-eth0.network: it has mode 0600 and owner root:root')],
    });
  });

  test('makes a drop-in folder that networkd may not enter', SLOW, async () => {
    const files = { '10.network': network('eth0') };
    const run = (mode) => {
      const mine = `mkdir -m ${mode} "$2/10.network.d"; cp "$1" "$2/10.network.d/a.conf"`;
      return verdict({ ...own, files }, { renderer: { mine } });
    };
    expect(await run(755)).toMatchObject({ status: 'passed', backend: 'namespace' });
    expect(await run(700)).toMatchObject({
      status: 'failed',
      causes: [expect.stringContaining('its folder 10.network.d has mode 0700')],
    });
  });

  test("does not inherit the user's umask", async () => {
    const mine = 'mine=cp "$1" "$2/10.network"';
    const command = [process.execPath, BIN, 'run', scenarioFile(own), '--systemd', '257', '--renderer', mine];
    expect(await execa('sh', ['-c', 'umask 077; exec "$@"', '-', ...command], { reject: false })).toMatchObject({
      exitCode: 0,
    });
  });

  test('is run afresh each time, and can tell its version', async () => {
    const script = join(folder(), 'bin', 'render');
    mkdirSync(join(script, '..'));
    writeFileSync(script, '#!/bin/sh\necho 3.1 >"$NETPROOF_VERSION_FILE"; sed s/=50/=50/ "$1" >"$2/10.network"\n');
    chmodSync(script, 0o755);
    expect(await verdict(own, { renderer: { mine: script } })).toMatchObject({
      status: 'passed',
      renderer: { version: '3.1' },
    });
    edit(script, '/=50/ ', '/=51/ ');
    expect((await verdict(own, { renderer: { mine: script } })).status).toBe('failed');
  });

  test('cannot be defined by a scenario', async () => {
    expect(await verdict(scenario({ with: 'touch x' }))).toMatchObject({
      exitCode: 2,
      reason: expect.stringContaining('no renderer "touch x"'),
    });
  });
});
