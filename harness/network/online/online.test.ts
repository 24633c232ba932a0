import { expect, test } from 'vitest';
import { check } from '../../index.ts';
import { EACH_VERSION, testEach } from '../../test/slow.ts';
import { eth0, folder, network, STATIC, verdict } from '../../test/support.ts';

const UNIT = 'systemd/system/systemd-networkd-wait-online.service';
const PROGRAM = '/lib/systemd/systemd-networkd-wait-online';
const dropIn = (line, top = 'etc') => ({ [`/${top}/${UNIT}.d/a.conf`]: `[Service]\nExecStart=\nExecStart=${line}\n` });

const UNPLUGGED = {
  links: { eth0: {}, eth1: { carrier: false }, eth2: { carrier: false } },
  files: { ...STATIC, '20-rest.network': network('eth1 eth2', 'DHCP=ipv4') },
};
const withFiles = (files, online) => ({ ...UNPLUGGED, files: { ...UNPLUGGED.files, ...files }, expect: { online } });

testEach(EACH_VERSION)('a failure names each link that holds up the boot, on %i', async (systemd) => {
  const { failures } = await verdict(withFiles({}, true), { systemd });
  expect(failures[0].actual.map((line) => /waits for (\w+)/.exec(line)?.[1])).toEqual(['eth1', 'eth2']);
});

test.each([
  ['--any', dropIn(`${PROGRAM} --any`), true],
  ['a link that is up', dropIn(`${PROGRAM} -q -i "eth0:routable"`, 'run'), true],
  ['a link that is missing', dropIn(`${PROGRAM} -i eth0 --interface=eth9`), false],
  ['a mask', { [`/etc/${UNIT}`]: { mask: true } }, true],
])('the unit is followed in a namespace: %s', async (_, files, online) => {
  expect(await verdict(withFiles(files, online))).toMatchObject({ status: 'passed', backend: 'namespace' });
});

test.each(['/bin/sleep 1', `${PROGRAM} --nonsense`])('what gives no verdict is not "false": %s', async (line) => {
  expect((await verdict(withFiles(dropIn(line), false))).status).toBe('failed');
});

test('check reports a hang at its line, unless the sandbox is the cause or a drop-in the cure', async () => {
  const bare = eth0('LinkLocalAddressing=no', '[Link]', 'MTUBytes=1400', 'RequiredForOnline=routable');
  const cured = { 'etc/systemd/network/10-eth0.network': bare['10-eth0.network'], ...dropIn('/bin/true') };
  const folders = [bare, { 'a.scenario.yaml': withFiles({}, true) }, cured].map((files) => folder(files));
  folders[1] += '/a.scenario.yaml';
  const [hanging, unplugged, fine] = await check(folders, { systemd: 257 });
  expect(hanging.failures).toMatchObject([{ kind: 'hangs', line: 7 }]);
  expect([unplugged.status, fine.status]).toEqual(['passed', 'passed']);
  expect(unplugged.unchecked.map(({ text }) => text)).toContain('that eth1 comes online at boot');
});

test('under absent, the value that holds fails', async () => {
  const { failures } = await verdict({
    files: STATIC,
    expect: [true, false].map((online) => ({ absent: { online } })),
  });
  expect(failures).toMatchObject([{ kind: 'present', text: 'online: true' }]);
});

test.each([
  ['192.0.2.53', 'passed'],
  ['192.0.2.53:5353#dns.example', 'passed'],
  ['[fe80::53]:53', 'passed'],
  ['198.51.100.53', 'failed'],
  ['2001:db8::53', 'failed'],
])('--dns needs a route to the name server %s', async (server, status) => {
  const files = { ...eth0('Address=192.0.2.10/24', `DNS=${server}`), ...dropIn(`${PROGRAM} --dns -i eth0`) };
  expect((await verdict({ files, expect: { online: true } })).status).toBe(status);
});
