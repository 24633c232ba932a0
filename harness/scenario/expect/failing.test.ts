import { beforeAll, describe, expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { describeEach, EACH_VERSION, SLOW, slow, testEach } from '../../test/slow.ts';
import { DEVICE_ROUTE, eth0, FAILING, PASSING, STATIC, verdict } from '../../test/support.ts';

const files = {
  ...eth0(
    ...[
      'DHCP=ipv4',
      'DNS=192.0.2.53',
      'Address=203.0.113.10/32',
      '[Route]',
      'Destination=169.254.1.1/32',
      'Scope=link',
    ],
    ...[
      '[Route]',
      'Gateway=169.254.1.1',
      'Metric=50',
      '[RoutingPolicyRule]',
      'From=203.0.113.10/32',
      'Table=7',
      'Priority=9',
    ],
    ...[
      '[Neighbor]',
      'Address=192.0.2.77',
      'LinkLayerAddress=02:00:00:00:aa:01',
      '[NextHop]',
      'Id=5',
      'Gateway=169.254.1.1',
    ],
  ),
};
const links = { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24' } } } };
const ORDER = ['route 169.254.1.1 dev eth0', 'route default via 169.254.1.1'];

// key, what holds, what does not
const KINDS = [
  ['routes', ['default via 169.254.1.1 metric 50'], ['default via 169.254.1.1 metric 51']],
  ['addresses', ['192.0.2.10/24 dev eth0'], ['192.0.2.10/25 dev eth0']],
  ['rules', ['from 203.0.113.10 lookup 7'], ['from 203.0.113.10 lookup 8']],
  ['neighbours', ['192.0.2.77 lladdr 02:00:00:00:aa:01'], ['192.0.2.77 lladdr 02:00:00:00:aa:02']],
  ['nexthops', ['id 5 via 169.254.1.1'], ['id 6 via 169.254.1.1']],
  ['fdb', ['33:33:00:00:00:01 dev eth0'], ['02:00:00:00:aa:01 dev eth0']],
  ['qdiscs', ['noqueue dev eth0'], ['tbf dev eth0']],
  ['links', { eth0: { mtu: 1500 } }, { eth0: { mtu: 1400 } }],
  ['sysctl', { 'net.ipv4.ip_forward': 0 }, { 'net.ipv4.ip_forward': 1 }],
  ['networkd', { eth0: { dns: ['192.0.2.53'] } }, { eth0: { dns: ['192.0.2.54'] } }],
  ['route-get', { '198.51.100.1': 'via 169.254.1.1 dev eth0' }, { '198.51.100.1': 'via 192.0.2.1 dev eth0' }],
  ['log', ['Gained carrier'], ['Lost carrier']],
  ['commands', { run: 'echo 10', stdout: '10' }, { run: 'echo 10', stdout: '1' }],
  ['order', [ORDER], [ORDER.toReversed()]],
  ['events', ['link eth0 up'], ['link eth0 down']],
  ['dhcp-client', { eth0: { hostname: 'netproof' } }, { eth0: { hostname: 'other' } }],
];

describeEach(EACH_VERSION)('on a real networkd %i', (systemd) => {
  let box: Awaited<ReturnType<typeof boot>>;
  beforeAll(async () => {
    box = await boot({ systemd, files, links });
    return () => box.stop();
  }, 900_000);

  test.each(KINDS)('%s passes and fails as it should, expected and absent', async (key, right, wrong) => {
    await box.expect({ [key]: right, absent: { [key]: wrong } });
    await expect(box.expect({ [key]: wrong })).rejects.toThrow('expected');
    await expect(box.expect({ absent: { [key]: right } })).rejects.toThrow('expected no');
  });

  test('exactly fails on an entry that is not listed', async () => {
    await expect(box.expect({ addresses: ['192.0.2.10/24'], exactly: ['addresses'] })).rejects.toThrow(
      '203.0.113.10/32',
    );
  });
});

test('vlans can fail', SLOW, async () => {
  const bridge = {
    '10-br0.netdev': '[NetDev]\nName=br0\nKind=bridge\n',
    ...eth0('Bridge=br0', '[BridgeVLAN]', 'VLAN=10'),
  };
  const { failures } = await verdict({ files: bridge, expect: { vlans: ['dev eth0 vid 10', 'dev eth0 vid 11'] } });
  expect(failures.map(({ text }) => text)).toEqual(['dev eth0 vid 11']);
});

test('reachable can fail both ways', async () => {
  const peer = { addresses: ['192.0.2.1/24'] };
  const { failures } = await verdict({
    links: { eth0: { peer } },
    files: eth0('Address=192.0.2.10/24'),
    expect: { reachable: ['198.51.100.1'], absent: { reachable: ['192.0.2.1'] } },
  });
  expect(failures.map(({ kind, text }) => `${kind} ${text}`)).toEqual(['expected 198.51.100.1', 'present 192.0.2.1']);
});

testEach([
  ['a misspelt link', { routes: ['default dev eht0'] }],
  slow(['a sysctl that does not exist', { sysctl: { 'net.ipv4.ip_forwrad': 1 } }]),
  ['a command that is not there', { commands: { run: 'no-such-program' } }],
  ["networkd's word on a link that it lacks", { networkd: { eth1: { setup: 'failed' } } }],
])('absent does not pass on %s', async (_, absent) => {
  expect((await verdict({ files: STATIC, expect: { absent } })).status).toBe('failed');
});

describe('known-failure', () => {
  const known = { 'known-failure': { reason: 'why not' } };
  test('covers a failed expectation', async () =>
    expect(await verdict({ ...FAILING, ...known })).toMatchObject({ status: 'known-failure', exitCode: 0 }));
  test('makes a pass a failure', async () =>
    expect(await verdict({ ...PASSING, ...known })).toMatchObject({
      status: 'failed',
      failures: [{ kind: 'passed' }],
    }));
  test('does not cover a step that breaks', async () =>
    expect((await verdict({ ...PASSING, ...known, steps: [{ run: 'false' }] })).status).toBe('failed'));
  test("without it, the device route fails on 247 with the kernel's refusal", SLOW, async () => {
    const result = await verdict(
      { files: DEVICE_ROUTE, expect: { routes: ['default via 169.254.1.1'] } },
      { systemd: 247 },
    );
    expect(result.networkd.join('\n')).toContain('Nexthop has invalid gateway');
  });
});

test('a version that nothing is checked on is an error, and one outside the range is skipped', async () => {
  expect(await verdict({ files: STATIC, expect: { systemd: 247, routes: ['default'] } })).toMatchObject({
    exitCode: 2,
    reason: expect.stringContaining('checks nothing on systemd 257'),
  });
  expect(await verdict({ ...FAILING, systemd: '<257' })).toMatchObject({ status: 'skipped', exitCode: 0 });
});
