import { expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { SLOW } from '../../test/slow.ts';
import { eth0, netproof, network, STATIC, scenarioFile, verdict } from '../../test/support.ts';

const kinds = async (scenario, options) => {
  const { failures, reason } = await verdict(scenario, options);
  return reason ?? failures.map(({ kind, text }) => `${kind} ${text}`);
};

const DHCP4 = { lease: '192.0.2.10/24', router: '192.0.2.1' };

const ROUTED = {
  hosts: {
    router: {
      wires: ['eth0', 'far'],
      files: {
        'a.network': network('eth0', 'Address=192.0.2.1/24', 'IPv4Forwarding=yes'),
        'b.network': network('far', 'Address=203.0.113.1/24', 'IPv4Forwarding=yes'),
      },
    },
    server: { wires: 'far', files: { 'a.network': network('far', 'Address=203.0.113.7/24', 'Gateway=203.0.113.1') } },
  },
  files: STATIC,
};

test('a host on two wires routes between them, and a host can be judged and replaced', async () => {
  const steps = [
    { peer: { server: null } },
    { expect: { reachable: ['192.0.2.1'], absent: { reachable: ['203.0.113.7'] } } },
  ];
  const blocks = [{ reachable: ['203.0.113.7'] }, { peer: 'server', routes: ['default via 203.0.113.1 dev far'] }];
  expect(await kinds({ ...ROUTED, expect: blocks, steps })).toEqual([]);
});

test('a pulled cable takes the carrier of a host only if the wire has no other end', async () => {
  const dark = (peer, link) => ({ peer, absent: { links: { [link]: { operstate: 'UP' } } } });
  const failures = await kinds({
    links: { eth0: null, lan0: { wire: 'office' }, lan1: { wire: 'office' } },
    hosts: { a: { wires: 'eth0' }, b: { wires: 'office' } },
    steps: [{ carrier: { eth0: false, lan0: false } }, { expect: [dark('a', 'eth0'), dark('b', 'office')] }],
  });
  expect(failures).toEqual([expect.stringContaining('office operstate')]);
});

test("a shared server tells each link's client apart, and check knows its lease", async () => {
  const client = (link, id) => network(link, 'DHCP=ipv4', '[DHCPv4]', `VendorClassIdentifier=${id}`);
  const failures = await kinds({
    links: { a: { wire: 'lan' }, b: { wire: 'lan' } },
    hosts: { server: { wires: 'lan', dhcp4: { lease: ['192.0.2.10/24', '192.0.2.11/24'] } } },
    files: { 'a.network': client('a', 'one'), 'b.network': client('b', 'two') },
    expect: { declared: true, 'dhcp-client': { a: { 'vendor-class': 'one' }, b: { 'vendor-class': 'two' } } },
  });
  expect(failures).toEqual([]);
});

test('since: step counts only what the last step did, also under absent', async () => {
  const added = { events: ['address 192.0.2.10/24 dev eth0'], log: ['Enumeration completed'] };
  const steps = [{ carrier: { eth1: false } }, { expect: [added, { since: 'step', ...added, absent: added }] }];
  expect(await kinds({ links: ['eth0', 'eth1'], files: STATIC, steps })).toEqual([
    'missing Enumeration completed',
    'missing address 192.0.2.10/24 dev eth0',
  ]);
});

test('a box renews, renames, removes and adds a link again', async () => {
  const files = { 'a.network': network('eth0 lan0', 'DHCP=ipv4') };
  await using box = await boot({ systemd: 257, links: { eth0: { peer: { dhcp4: DHCP4 } } }, files });
  await box.step({ renew: 'eth0' });
  await box.expect({ since: 'step', log: ['ACK'] });
  await box.step({ rename: { eth0: 'lan0' } });
  await box.expect([
    { addresses: ['192.0.2.10/24 dev lan0'] },
    { peer: 'lan0', addresses: ['192.0.2.1/24'] },
    { 'dhcp-client': { lan0: { hostname: 'netproof' } } },
  ]);
  await box.step({ 'remove-link': 'lan0' });
  await box.expect({ since: 'step', events: ['link lan0 deleted'] });
  await box.step({ 'add-link': { eth0: { peer: { dhcp4: DHCP4 } } } });
  await box.expect({ links: { eth0: { address: '02:00:00:00:00:01' } }, addresses: ['192.0.2.10/24 dev eth0'] });
});

test("before may run an initrd's networkd, whose events do not count, and --save keeps it and the hosts", async () => {
  const scenario = {
    hosts: { server: { wires: 'eth0', addresses: '192.0.2.1/24' } },
    before: [
      { files: { '00.network': network('eth0', 'Address=10.0.0.2/8') } },
      'start',
      'stop',
      { files: { '00.network': null } },
    ],
    files: STATIC,
    expect: { events: ['deleted address 10.0.0.2/8 dev eth0'], absent: { events: ['link eth0 up'] } },
  };
  expect(await kinds(scenario)).toEqual([]);
  const file = scenarioFile(scenario);
  await netproof(['show', file, '--systemd=257', '--save', `${file}.scenario.yaml`]);
  const { stdout } = await netproof([
    'shell',
    `${file}.scenario.yaml`,
    '--systemd=257',
    '--',
    'ping',
    '-c1',
    '192.0.2.1',
  ]);
  expect(stdout).toContain('1 received');
});

test('Kea and radvd serve a link that is added, or plugged in, later', async () => {
  const peer = { ra: { prefixes: [{ prefix: '2001:db8:1::/64' }] }, dhcp6: { prefix: '2001:db8:aa00::/56' } };
  const served = { addresses: ['within 2001:db8:1::/64 dev eth0'], routes: ['unreachable 2001:db8:aa00::/56'] };
  const failures = await kinds({
    links: { eth0: { peer, carrier: false } },
    files: eth0('DHCP=ipv6'),
    expect: { absent: served },
    steps: [
      { carrier: { eth0: true } },
      { expect: served },
      { 'remove-link': 'eth0' },
      { 'add-link': { eth0: { peer } } },
      { expect: served },
    ],
  });
  expect(failures).toEqual([]);
});

test('nic: veth keeps a scenario out of the VM', async () => {
  const files = { 'a.network': '[Match]\nDriver=veth\n[Network]\nAddress=192.0.2.10/24\n' };
  const result = await verdict({
    links: { eth0: { nic: 'veth' } },
    files,
    expect: { addresses: ['192.0.2.10/24 dev eth0'] },
  });
  expect(result).toMatchObject({ status: 'passed', backend: 'namespace' });
});

test('a real NIC shares a wire with a veth, and can be taken out', SLOW, async () => {
  const failures = await kinds({
    links: { eth0: { nic: 'virtio', wire: 'lan' }, eth1: { nic: 'veth', wire: 'lan' } },
    hosts: { server: { wires: 'lan', dhcp4: DHCP4 } },
    files: eth0('DHCP=ipv4'),
    expect: { links: { eth0: { parentbus: 'virtio' }, eth1: { kind: 'veth' } }, addresses: ['192.0.2.10/24 dev eth0'] },
    steps: [{ 'remove-link': 'eth0' }, { expect: { absent: { links: ['eth0'] } } }],
  });
  expect(failures).toEqual([]);
});

test.each([
  [{ hosts: { a: { wires: 'eht0' } } }, 'nothing else is on the wire "eht0"; did you mean "eth0"'],
  [{ hosts: { eth0: { wires: 'eth0' } } }, 'is the name of a link'],
  [{ hosts: { a: { wires: 'eth0' } }, steps: [{ carrier: { a: false } }] }, 'is a host'],
  [{ before: ['start'] }, 'must stop the networkd'],
  [{ before: ['reload'] }, 'networkd is stopped'],
  [{ before: [{ add: { routes: 'default via 10.0.0.1' } }] }, 'ip route add default'],
  [{ steps: [{ 'remove-link': 'eth0' }, { carrier: { eth0: false } }] }, 'is not one of the links'],
  [{ expect: { since: 'step', log: ['a'] } }, 'needs a step before it'],
  [{ steps: ['restart', { expect: { since: 'step', links: ['eth0'] } }] }, 'events, order or log'],
])('%j is refused', async (more, message) => {
  expect(await kinds({ expect: { links: ['eth0'] }, ...more })).toContain(message);
});
