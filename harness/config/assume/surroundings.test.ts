import { expect, test } from 'vitest';
import { check } from '../../index.ts';
import { slow, testEach } from '../../test/slow.ts';
import { eth0, folder, network, unit } from '../../test/support.ts';
import { readMachineInput } from '../machine-input.ts';

const linksOf = (files) => readMachineInput([folder(files)], {}).spec.links;
const checked = async (files) => (await check([folder(files)], { systemd: 257, evidence: true }))[0];

const dhcp = (match, ...lines) => unit(match, '[Network]', 'DHCP=ipv4', ...lines);
const netdev = (name, kind, ...lines) => ['[NetDev]', `Name=${name}`, `Kind=${kind}`, ...lines, ''].join('\n');
const netplan = (network) => ({ 'a.yaml': { network: { version: 2, ...network } } });

const VETH = { 'v.netdev': netdev('va', 'veth', '[Peer]', 'Name=vb') };
const BRIDGE = { 'br0.netdev': netdev('br0', 'bridge'), 'ports.network': network('eth0 vb', 'Bridge=br0') };
const SERVED = { peer: expect.objectContaining({ dhcp4: expect.anything() }) };

testEach([
  ['a predictable name that is too long', { 'a.network': dhcp('Name=enp0s20f0u1u2u3c2') }, 'eth0'],
  slow(['the same in netplan', netplan({ ethernets: { enp0s20f0u1u2u3c2: { dhcp4: true } } }), 'eth0']),
  slow([
    'a name from a .link file',
    { '10-a.link': unit('OriginalName=eth0', '[Link]', 'AlternativeName=left'), 'a.network': dhcp('Name=left') },
    'eth0',
  ]),
  [
    'a wireless link beside a wired one',
    { '1.network': unit('Type=ether', '[Network]', 'Address=192.0.2.1/24'), '2.network': dhcp('Type=wlan') },
    'wlan0',
  ],
  slow([
    'a NIC that is renamed by its slot',
    { '10-a.link': unit('Path=pci-0000:02:00.0', '[Link]', 'Name=wan'), 'a.network': dhcp('Name=wan') },
    'wan',
  ]),
  slow([
    'the same on real NICs, which have alternative names',
    { '1.network': unit('Type=ether\nKind=!*', '[Network]', 'Address=192.0.2.1/24'), '2.network': dhcp('Type=wlan') },
    'wlan0',
  ]),
  slow([
    'a bond whose member is matched by its driver',
    {
      'b.netdev': netdev('bond0', 'bond'),
      'b.network': dhcp('Name=bond0'),
      'a.network': unit('Driver=igb', '[Network]', 'Bond=bond0'),
    },
    'bond0',
  ]),
  slow(['a hidden name', { 'a.network': dhcp('Name=<interface>') }, 'hidden0']),
  [
    'a veth whose other end is in a bridge',
    {
      ...VETH,
      ...BRIDGE,
      'br0.network': network('br0', 'DHCP=ipv4'),
      'va.network': dhcp('Name=va', '[DHCPv4]', 'RouteMetric=2000'),
    },
    'va',
  ],
  slow([
    "netplan's bridge with networkd's port",
    {
      ...netplan({ bridges: { br0: { dhcp4: true, parameters: { stp: false } } } }),
      'a.network': network('eth0', 'Bridge=br0'),
    },
    'br0',
  ]),
  slow([
    'a route from the leased address',
    eth0('DHCP=ipv4', '[Route]', 'Destination=10.0.0.0/8', 'Gateway=_dhcp4', 'PreferredSource=172.16.5.77'),
    'eth0',
  ]),
])('a lease comes to %s', async (_name, files, link) => {
  const { status, failures, evidence } = await checked(files);
  expect({ status, failures }).toEqual({ status: 'passed', failures: [] });
  expect(JSON.stringify(evidence.outcomes)).toMatch(new RegExp(`within [\\d./]+ dev ${link}`));
});

test('the other end of a veth is brought up after the boot, which must not wait for it', async () => {
  const files = (...lines) => ({
    ...VETH,
    ...eth0('Address=192.0.2.1/24'),
    'va.network': network('va', 'Address=10.0.0.1/24', ...lines),
  });
  const optional = await checked(files('[Link]', 'RequiredForOnline=no'));
  expect(optional.status).toBe('passed');
  expect(JSON.stringify(optional.evidence.outcomes)).toContain('10.0.0.1/24 dev va');
  expect((await checked(files())).failures).toMatchObject([{ code: 'boot-hangs' }]);
});

test.each([
  [
    'a veth that a .link file renames',
    { ...VETH, '10-a.link': unit('OriginalName=vb', '[Link]', 'Name=probe'), 'a.network': network('probe'), ...eth0() },
    { eth0: null },
  ],
  ['a long name that udev would not give', { 'a.network': network('storage-network-left'), ...eth0() }, { eth0: null }],
  [
    'a link that is left alone',
    { 'a.network': unit('Name=wg0', '[Link]', 'Unmanaged=yes'), 'b.network': dhcp('Name=*') },
    { wg0: null, eth0: SERVED },
  ],
  ['a link with no kind', { 'a.network': dhcp('Type=ether\nKind=!*') }, { eth0: SERVED }],
  ['all but one NIC', { 'a.network': dhcp('Name=!eth0'), ...eth0() }, { eth0: null, eth1: SERVED }],
  [
    'two slots',
    { 'a.network': unit('Name=en*\nPath=pci-0000:01:00.0'), 'b.network': unit('Name=en*\nPath=pci-0000:02:00.0') },
    { enp1s0: expect.anything(), enp2s0: expect.anything() },
  ],
  [
    'a file for one SSID',
    { 'a.network': unit('Name=wlan0\nSSID=home'), 'b.network': dhcp('Name=wlan0') },
    { wlan0: SERVED },
  ],
  [
    "a veth on the machine's own DHCP server",
    {
      ...VETH,
      ...BRIDGE,
      'br0.network': network('br0', 'Address=10.0.0.1/24', 'DHCPServer=yes'),
      'va.network': dhcp('Name=va'),
    },
    { eth0: null },
  ],
  ['a token', eth0('[IPv6AcceptRA]', 'Token=::10'), { eth0: { peer: { ra: { prefix: '2001:db8:200::/64' } } } }],
])('the NICs for %s', (_name, files, links) => {
  expect(linksOf(files)).toEqual(links);
});

test('of two links that share a DHCPv6 server, the one without its only lease is not checked', async () => {
  const files = { ...VETH, ...BRIDGE, 'a.network': network('br0 va', 'DHCP=ipv6') };
  const { failures, unchecked } = await checked(files);
  expect(failures).toEqual([]);
  expect(unchecked).toContainEqual(expect.objectContaining({ why: expect.stringContaining('only lease') }));
});

test('a server offers what the configuration speaks of, and no more', () => {
  expect(Object.keys(linksOf(eth0('DHCP=ipv4')).eth0.peer.dhcp4)).toEqual(['lease', 'router', 'dns']);
  const lines = [
    'DHCP=yes',
    '[DHCPv4]',
    'UseNTP=no',
    'UseDomains=yes',
    '[DHCPv6]',
    'UseDNS=no',
    '[IPv6AcceptRA]',
    'UseDomains=yes',
  ];
  expect(linksOf(eth0(...lines)).eth0.peer).toMatchObject({
    dhcp4: { ntp: ['192.168.200.1'], domain: 'dhcp4.example' },
    dhcp6: { dns: ['2001:db8:200::653'] },
    ra: { domains: ['ra.example'] },
  });
});

test("a bridge's VLAN has its server on a port that carries it", () => {
  const links = linksOf({
    'br0.netdev': netdev('br0', 'bridge', '[Bridge]', 'VLANFiltering=yes'),
    'br0.network': network('br0', 'VLAN=v7', '[BridgeVLAN]', 'VLAN=7'),
    'e0.network': network('e0', 'Bridge=br0'),
    'e1.network': network('e1', 'Bridge=br0', '[BridgeVLAN]', 'VLAN=7'),
    'v7.netdev': netdev('v7', 'vlan', '[VLAN]', 'Id=7'),
    'v7.network': dhcp('Name=v7'),
  });
  expect(links).toEqual({ e0: null, e1: { peer: { vlans: { 7: SERVED.peer } } } });
});

test.for([
  ['a token', eth0('[IPv6AcceptRA]', 'Token=::1', 'Token=::2'), {}],
  ["netplan's token", netplan({ ethernets: { eth0: { 'accept-ra': true, 'ipv6-address-token': '::1' } } }), {}],
  ['an address in the prefix of --ra', eth0('Address=2001:db8:5::1/64'), { ra: ['eth0=2001:db8:5::/64'] }],
])('an assumed router leaves the first address of its prefix to %s', async ([, files, options]) => {
  const [{ status, failures }] = await check([folder(files)], { systemd: 257, firstBoot: true, ...options });
  expect({ status, failures }).toEqual({ status: 'passed', failures: [] });
});
