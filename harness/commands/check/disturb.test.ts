import { expect, test } from 'vitest';
import { check } from '../../index.ts';
import { eth0, folder, network, STATIC, scenarioFile } from '../../test/support.ts';

const checked = async (path, options = {}) => (await check([path], { systemd: 257, ...options }))[0];

const lossesOf = ({ warnings }) => warnings.map(({ line, code, text }) => `${line} ${code}: ${text}`);

test('a machine that works is put through each disturbance, unless only the first boot is asked for', async () => {
  const path = folder({ ...STATIC, 'eth1.network': network('eth1', 'DHCP=ipv4', '[DHCPv4]', 'UseGateway=no') });
  expect(await checked(path, { strict: true })).toMatchObject({
    status: 'passed',
    disturbances: [
      'a restart of networkd',
      'a reload',
      'networkctl reconfigure',
      'setting eth0 down and up',
      'setting eth1 down and up',
      'pulling the cable of eth0 and plugging it in',
      'pulling the cable of eth1 and plugging it in',
      'renewing the lease of eth1',
      'a boot with the cables out',
    ],
  });
  expect((await checked(path, { firstBoot: true })).disturbances).toBeUndefined();
});

test('a machine that fails is not disturbed', async () => {
  expect(await checked(folder(eth0('Address=192.0.2.10/24', 'Gateway=198.51.100.1')))).toMatchObject({
    status: 'failed',
    warnings: [],
  });
});

const IGNORING = ['DHCP=ipv4', 'IgnoreCarrierLoss=yes', '[DHCPv4]', 'RoutesToDNS=no'];

test('a loss is a warning at the line that declares it, for the one disturbance that causes it', async () => {
  const result = await checked(folder(eth0(...IGNORING)));
  expect([result.status, lossesOf(result)]).toEqual([
    'passed',
    expect.arrayContaining([
      '4 lost-on-link-down: default via 192.168.200.1 dev eth0 metric 1024 is gone after setting eth0 down and up',
    ]),
  ]);
  expect(result.warnings.filter(({ code }) => code !== 'lost-on-link-down')).toEqual([]);
});

test('a comment accepts a loss', async () => {
  const path = folder(eth0('# netproof: allow lost-on-link-down', ...IGNORING));
  expect(await checked(path, { strict: true })).toMatchObject({ status: 'passed', warnings: [] });
});

test("a link that fails comes first, with networkd's reason", async () => {
  const late = ['ConfigureWithoutCarrier=yes', 'BindCarrier=eth1', 'LinkLocalAddressing=no'];
  const route = ['[Route]', 'Destination=233.252.0.7/32', 'Type=multicast', 'Scope=link'];
  const files = { ...eth0('Address=192.0.2.10/24', ...late, ...route), 'eth1.network': network('eth1') };
  const { warnings } = await checked(folder(files), { allow: ['boot-hangs'] });
  expect(warnings.find(({ code }) => code === 'lost-on-late-cable').text).toMatch(
    /^eth0 has failed after a boot with the cables out\neth0: Could not set .*route/,
  );
});

test("what another program has added in a scenario's steps counts too", async () => {
  const steps = [{ add: { rules: ['fwmark 7 lookup main priority 500'] } }];
  const { warnings } = await checked(scenarioFile({ files: STATIC, steps }), { steps: 1 });
  expect(warnings[0]).toMatchObject({ code: 'lost-on-restart', text: expect.stringContaining('fwmark 0x7') });
});

test('beyond eight links, the rest are disturbed together', async () => {
  const names = Array.from({ length: 11 }, (_, index) => `eth${index + 10}`);
  const files = Object.fromEntries(
    names.map((name, n) => [`${name}.network`, network(name, `Address=10.0.${n}.1/24`)]),
  );
  const { disturbances, warnings } = await checked(folder(files));
  expect([disturbances.filter((text) => text.startsWith('setting')).slice(7), warnings]).toEqual([
    ['setting eth17 down and up', 'setting eth18 and 2 more down and up'],
    [],
  ]);
});
