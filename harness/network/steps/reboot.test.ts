import { describe, expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { eth0, expectToPass, network, STATIC, verdict } from '../../test/support.ts';

const DROP_IN = '10-eth0.network.d/a.conf';

testEach(['namespace', slow('container'), slow('vm')])(
  'a reboot keeps the disk and loses the rest, in a %s',
  (backend) =>
    expectToPass(
      {
        files: {
          ...STATIC,
          'gone.network': network('eth9'),
          [`/run/systemd/network/${DROP_IN}`]: '[Link]\nMTUBytes=1400',
        },
        expect: { links: { eth0: { mtu: 1400 } } },
        steps: [
          { add: { addresses: ['198.51.100.10/24 dev eth0'], rules: ['fwmark 7 lookup 100'] } },
          { run: 'echo 1 >/proc/sys/net/ipv4/conf/eth0/proxy_arp; rm /etc/systemd/network/gone.network' },
          {
            run: "mkdir /etc/systemd/network/10-eth0.network.d; printf '[Network]\\nDNS=192.0.2.53' >/etc/systemd/network/10-eth0.network.d/b.conf",
          },
          'reboot',
          'reboot',
          {
            expect: {
              links: { eth0: { mtu: 1500 } },
              networkd: { eth0: { dns: ['192.0.2.53'] } },
              sysctl: { 'net.ipv4.conf.eth0.proxy_arp': 0 },
              commands: [{ run: 'test -e /etc/systemd/network/gone.network', status: 1 }],
              absent: { addresses: ['198.51.100.10/24'], rules: ['fwmark 7 lookup 100'] },
            },
          },
        ],
      },
      { backend },
    ),
);

test('the cables, the peers and their leases carry on', () =>
  expectToPass({
    links: { eth0: {}, eth1: {} },
    files: {
      ...eth0('DHCP=ipv4', '[DHCPv4]', 'SendRelease=no'),
      'eth1.network': network('eth1', 'Address=198.51.100.10/24'),
    },
    steps: [
      { peer: { eth0: { dhcp4: { lease: ['192.0.2.10/24', '192.0.2.11/24'] } } } },
      { expect: { addresses: ['192.0.2.10/24 dev eth0'] } },
      { carrier: { eth1: false } },
      // The server has given the first address to another client id.
      { files: { [DROP_IN]: '[DHCPv4]\nIAID=7' } },
      'reboot',
      { expect: { addresses: ['192.0.2.11/24 dev eth0'], absent: { addresses: ['198.51.100.10/24'] } } },
    ],
  }));

test('an upgrade outlasts a reboot', SLOW, () =>
  expectToPass(
    {
      files: eth0('Address=192.0.2.10/24', 'IPForward=ipv4'),
      steps: [
        { upgrade: 257 },
        { expect: { sysctl: { 'net.ipv4.ip_forward': 1 } } },
        'reboot',
        { expect: { sysctl: { 'net.ipv4.ip_forward': 0 } } },
      ],
    },
    { systemd: 252 },
  ),
);

describe('same-as-boot', () => {
  const after = (steps, files = STATIC) => verdict({ files, steps: [...steps, { expect: { 'same-as-boot': true } }] });

  test.each([
    [[{ delete: { routes: ['default'] } }], 'no default via 192.0.2.1 dev eth0, which a fresh boot has'],
    [[{ add: { routes: ['blackhole 10.0.0.0/8'] } }], 'blackhole 10.0.0.0/8, which a fresh boot does not have'],
    [[{ files: { [DROP_IN]: '[Link]\nMTUBytes=1400' } }], 'eth0 mtu 1500, but 1400 at a fresh boot'],
    [
      [{ files: { [`/run/systemd/network/${DROP_IN}`]: '[Link]\nMTUBytes=1400' } }, 'reload'],
      'eth0 mtu 1400, but 1500 at a fresh boot',
    ],
  ])('fails after %j', async (steps, difference) => {
    expect((await after(steps)).failures.map(({ actual }) => actual)).toEqual([[difference]]);
  });

  test('holds once networkd has put back what was deleted, and leaves the machine running', async () => {
    await using box = await boot({ systemd: 257, files: STATIC });
    await box.step({ delete: { addresses: ['192.0.2.10/24 dev eth0'] } });
    await expect(box.expect({ 'same-as-boot': true })).rejects.toThrow('no 192.0.2.10/24 dev eth0');
    await box.step({ reconfigure: 'eth0' });
    await box.expect({ 'same-as-boot': true });
    await box.step({ add: { routes: ['blackhole 10.0.0.0/8'] } });
    await box.step('reboot');
    await box.expect({ 'same-as-boot': true });
  });
});

test.each([
  [{ before: ['reboot'] }, '"reboot" is not for "before"'],
  [{ steps: [{ delete: { links: 'eth0' } }] }, '"remove-link" takes it out'],
  [{ steps: [{ apply: { input: 'version: 2' } }] }, '"apply" needs a renderer'],
])('%j is refused', async (spec, reason) => {
  expect(await verdict({ files: STATIC, expect: { links: ['eth0'] }, ...spec })).toMatchObject({
    exitCode: 2,
    reason: expect.stringContaining(reason),
  });
});

test.each([
  'Mode=balance-tlb',
  'Mode=active-backup\nFailOverMACPolicy=follow',
  'Mode=active-backup\nFailOverMACPolicy=active',
])('the MACs that go with the active port of a bond are no difference from a boot: %j', SLOW, (settings) =>
  expectToPass({
    links: ['eth0', 'eth1'],
    files: {
      'ports.network': network('eth*', 'Bond=bond0'),
      'bond0.netdev': `[NetDev]\nName=bond0\nKind=bond\n[Bond]\nMIIMonitorSec=100ms\n${settings}`,
      'bond0.network': network('bond0', 'Address=192.0.2.10/24'),
    },
    // Each port is the active one in turn, so one turn is not that of a boot.
    steps: [
      ['eth0', 'eth1'],
      ['eth1', 'eth0'],
    ].flatMap(([pulled, other]) => [
      { carrier: { [pulled]: false } },
      { carrier: { [pulled]: true } },
      { expect: { links: { bond0: { active_slave: other } }, 'same-as-boot': true } },
    ]),
  }),
);
