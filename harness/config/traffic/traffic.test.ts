import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../index.ts';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { folder, network } from '../../test/support.ts';

/** A file for each link, which is named after it. Its lines start at 4. */
const links = (all) =>
  Object.fromEntries(Object.entries(all).map(([name, lines]) => [`${name}.network`, network(name, ...lines)]));

const netdev = (name, kind, ...lines) => ({
  [`${name}.netdev`]: ['[NetDev]', `Name=${name}`, `Kind=${kind}`, ...lines, ''].join('\n'),
});

async function found(files, options = {}) {
  const [result] = await check([folder(files)], { systemd: 257, ...options });
  expect(result.reason).toBeUndefined();
  expect(result.unchecked.filter(({ text }) => /traffic/.test(text))).toEqual([]);
  expect(result.traffic).toBe(true);
  return [...result.failures, ...result.warnings].map(({ code, file, line }) => `${code} ${basename(file)}:${line}`);
}

const WAN = ['Address=192.0.2.10/24', 'Gateway=192.0.2.1'];
const WAN6 = ['Address=2001:db8::10/64', 'Gateway=2001:db8::1'];
const [LAN, LAN6, FORWARDS] = ['Address=192.168.1.1/24', 'Address=2001:db8:1::1/64', 'IPv4Forwarding=yes'];
const SECOND = 'Address=198.51.100.10/24';
const route = (...lines) => ['[Route]', ...lines];
const rule = (...lines) => ['[RoutingPolicyRule]', ...lines];
const policy = (...lines) =>
  links({ eth0: WAN, eth1: [SECOND, ...route('Gateway=198.51.100.1', 'Table=101'), ...lines] });
const server = (...lines) => links({ lan: ['Address=192.168.1.1/26', 'DHCPServer=yes', '[DHCPServer]', ...lines] });
const reserved = (address) => server('[DHCPServerStaticLease]', 'MACAddress=02:00:00:00:aa:01', `Address=${address}`);
const advertiser = (...lines) => links({ lan: [LAN6, 'IPv6SendRA=yes', ...lines] });
const bridged = (more) => ({
  ...netdev('br0', 'bridge'),
  ...links({ eth0: ['Bridge=br0'], eth1: ['Bridge=br0'], ...more }),
});
const FOR_IPV6 = { 'networkd.conf': '[Network]\nIPv6Forwarding=yes\n' };
const classless = (more) => `SendOption=121:string:\\x08\\x0a\\xc0\\xa8\\x01\\x02${more}`;
const ANNOUNCED = ['[DHCPPrefixDelegation]', 'Announce=yes'];
const delegating = (wan, lan) => ({
  ...FOR_IPV6,
  ...links({ wan: ['DHCP=ipv6', ...wan, '[DHCPv6]', 'WithoutRA=solicit'], lan: ['DHCPPrefixDelegation=yes', ...lan] }),
});

const vlan = (...lines) => ['[BridgeVLAN]', ...lines];
const access = (id) => ['Bridge=br0', ...vlan(`PVID=${id}`, `EgressUntagged=${id}`)];
const trunk = (id) => ['Bridge=br0', ...vlan(`VLAN=${id}`)];
const filtering = (ports, isOn = 'yes') => ({
  ...netdev('br0', 'bridge', '[Bridge]', `VLANFiltering=${isOn}`),
  ...netdev('vlan20', 'vlan', '[VLAN]', 'Id=20'),
  ...links({ br0: ['VLAN=vlan20', ...vlan('VLAN=20')], vlan20: WAN, ...ports }),
});

/** The peer's lines start at 9. The keys guard nothing. */
const wireguard = (peer, lines, others = { eth0: WAN }) => ({
  ...netdev(
    'wg0',
    'wireguard',
    '[WireGuard]',
    `PrivateKey=${'c'.repeat(42)}0=`,
    'ListenPort=51820',
    '[WireGuardPeer]',
    `PublicKey=${'Q'.repeat(42)}0=`,
    ...peer,
  ),
  ...links({ ...others, wg0: ['Address=10.8.0.2/24', ...lines] }),
});
const fullTunnel = (mark, filter) =>
  wireguard(
    ['AllowedIPs=0.0.0.0/0', 'Endpoint=203.0.113.5:51820', '[WireGuard]', `FirewallMark=${mark}`],
    [
      ...route('Destination=0.0.0.0/0', 'Table=9'),
      ...rule('SuppressPrefixLength=0', 'Priority=9'),
      ...rule('FirewallMark=7', 'InvertRule=yes', 'Table=9', 'Priority=10'),
    ],
    { eth0: [...WAN, `IPv4ReversePathFilter=${filter}`] },
  );
const gre = (local) => ({
  ...netdev('gre1', 'gre', '[Tunnel]', `Local=${local}`, 'Remote=203.0.113.5'),
  ...links({ eth0: [...WAN, 'Tunnel=gre1'], gre1: ['Address=10.9.0.1/30'] }),
});

// biome-ignore format: a table
testEach([
  ['both families', links({ eth0: [...WAN, ...WAN6] })],
  ['a lease and a router', links({ eth0: ['DHCP=yes', 'IPv6AcceptRA=yes'] })],
  ['a gateway outside the subnet', links({ eth0: ['Address=192.0.2.10/32', ...route('Gateway=172.31.1.1', 'GatewayOnLink=yes')] })],
  ['link-local gateways', links({ eth0: [...WAN6.slice(0, 1), 'Address=192.0.2.0/31', 'Gateway=fe80::1', ...route('Destination=0.0.0.0/0', 'Gateway=fe80::1')] })],
  ['a backup uplink', links({ eth0: WAN, eth1: [SECOND, ...route('Gateway=198.51.100.1', 'Metric=200')] })],
  ['next hops that share the load', links({ eth0: [WAN[0], ...route('Destination=0.0.0.0/0', 'MultiPathRoute=192.0.2.1', 'MultiPathRoute=192.0.2.2')] })],
  ['two ranked links on one LAN', links({ eth0: WAN, eth1: ['[Address]', 'Address=192.0.2.11/24', 'RouteMetric=600'] })],
  ['a table for the second uplink', policy(...rule('From=198.51.100.10', 'Table=101'))],
  ['a table for a mark', policy(...rule('FirewallMark=7', 'Table=101'))],
  ['a router', links({ wan: [...WAN, FORWARDS], lan: [LAN, FORWARDS] })],
  ['a router that translates', links({ wan: ['DHCP=ipv4'], lan: [LAN, 'IPMasquerade=ipv4', 'DHCPServer=yes'] })],
  ['a router for IPv6', { ...FOR_IPV6, ...links({ wan: WAN6, lan: [LAN6, 'IPv6SendRA=yes', '[IPv6Prefix]', 'Prefix=2001:db8:1::/64'] }) }],
  ['a link that names no router beside one that is translated', links({ wan: WAN, lan: [LAN, 'IPMasquerade=ipv4'], usb0: ['Address=172.16.0.1/24', 'DHCPServer=yes', '[DHCPServer]', 'EmitRouter=no'] })],
  ['a host on two networks', links({ wan: WAN, lan: [LAN] })],
  ['a pool that ends with the subnet', server('PoolOffset=13', 'PoolSize=50')],
  ['classless routes with a default', server(classless('\\x00\\xc0\\xa8\\x01\\x01'))],
  ['a delegated prefix', delegating(['IPv6AcceptRA=yes'], ['IPv6SendRA=yes', ...ANNOUNCED])],
  ['one gateway for two links on its LAN', links({ eth0: WAN, eth1: [SECOND, ...route(WAN[1], 'GatewayOnLink=yes', 'Metric=9')] })],
  ['a static lease', reserved('192.168.1.20')],
  ['a bridge', bridged({ br0: WAN })],
  ['a VXLAN that has sought the gateway already', { ...netdev('vx0', 'vxlan', '[VXLAN]', 'VNI=5', 'Remote=203.0.113.4'), ...links({ eth0: [...WAN, 'VXLAN=vx0'], vx0: [LAN] }) }],
  slow(['a spanning tree', { ...bridged({ br0: [...WAN, ...WAN6] }), ...netdev('br0', 'bridge', '[Bridge]', 'STP=yes') }]),
  slow(['a trunk and an access port', filtering({ eth0: trunk(20), eth1: access(20) })]),
  slow(['a VLAN on a bond', { ...netdev('bond0', 'bond'), ...netdev('vlan20', 'vlan', '[VLAN]', 'Id=20'), ...links({ eth0: ['Bond=bond0'], eth1: ['Bond=bond0'], bond0: ['VLAN=vlan20'], vlan20: WAN }) }]),
  slow(['a VRF', { ...netdev('red', 'vrf', '[VRF]', 'Table=7'), ...links({ eth0: WAN, eth1: ['VRF=red', ...WAN], red: [] }) }]),
  slow(['a WireGuard client', wireguard(['AllowedIPs=10.20.0.0/16', 'Endpoint=203.0.113.5:51820'], route('Destination=10.20.0.0/16'))]),
  slow(['a WireGuard server', wireguard(['AllowedIPs=10.8.0.9/32'], ['IPMasquerade=ipv4'])]),
  slow(['a VPN for all traffic', fullTunnel(7, 'loose')]),
  slow(['a GRE tunnel', gre('192.0.2.10')]),
])('all traffic gets through with %s', async (_name, files) => {
  expect(await found(files)).toEqual([]);
});

// biome-ignore format: a table
testEach([
  ['route-dead-end eth0.network:5', 'the gateway is the machine', links({ eth0: [WAN[0], 'Gateway=192.0.2.10'] })],
  ['route-dead-end eth0.network:5', 'the gateway is the subnet', links({ eth0: [WAN[0], 'Gateway=192.0.2.0'] })],
  ['route-dead-end eth0.network:5', 'the default route has no gateway', links({ eth0: [WAN[0], ...route('Destination=0.0.0.0/0')] })],
  ['route-dead-end eth0.network:7', 'the gateway in another table is the machine', links({ eth0: [...WAN, ...route('Gateway=192.0.2.10', 'Table=5'), ...rule('FirewallMark=1', 'Table=5')] })],
  ['no-default-route eth0.network:5', 'the default route lacks its length', links({ eth0: [WAN6[0], ...route('Destination=::', WAN6[1])] })],
  ['no-default-route a.yaml:6', 'it has the wrong length', { 'a.yaml': 'network:\n  ethernets:\n    eth0:\n      addresses: [192.0.2.10/24]\n      routes:\n        - { to: 0.0.0.0/24, via: 192.0.2.1 }\n' }],
  ['ambiguous-route eth1.network:5', 'two default routes have one metric', links({ eth0: WAN, eth1: [SECOND, 'Gateway=198.51.100.1'] })],
  ['ambiguous-route eth1.network:5', 'the kernel joins two for IPv6', links({ eth0: WAN6, eth1: [LAN6, 'Gateway=2001:db8:1::2'] })],
  ['neighbour-unreachable eth2.network:4', 'two LANs have one address', links({ eth1: [LAN], eth2: [LAN] })],
  ['asymmetric-reply usb1.network:4', 'neither of the two is required', { 'usb0.network': network('usb0', LAN, '[Link]', 'RequiredForOnline=no'), 'usb1.network': network('usb1', LAN, '[Link]', 'RequiredForOnline=no') }],
  ['asymmetric-reply eth1.network:4', 'two links are in one subnet', links({ eth0: WAN, eth1: ['Address=192.0.2.11/24'] })],
  ['no-answer eth0.network:5', 'the address is on a port', bridged({ br0: [], eth0: ['Bridge=br0', WAN[0]] })],
  ['no-answer eth0.network:4', 'ARP is off', links({ eth0: [...WAN, '[Link]', 'ARP=no'] })],
  ['no-answer lan.network:5', 'a rule sends the answers away', links({ wan: [WAN[0], ...route(WAN[1], 'Table=9')], lan: [LAN, ...rule('From=192.168.1.0/24', 'Table=9')] })],
  ['no-answer lan.network:8', 'the second rule for a table does', links({ wan: [WAN[0], ...route(WAN[1], 'Table=9')], lan: [LAN, ...rule('FirewallMark=1', 'Table=9'), ...rule('From=192.168.1.0/24', 'Table=9')] })],
  ['name-server-unreachable eth0.network:5', 'there is no gateway', links({ eth0: [WAN[0], 'DNS=203.0.113.53'] })],
  ['rule-without-effect eth1.network:8', 'a rule names an empty table', policy(...rule('From=198.51.100.10', 'Table=110'))],
  ['rule-without-effect eth1.network:8', 'a rule comes after main', policy(...rule('From=198.51.100.10', 'Table=101', 'Priority=40000'))],
  ['rule-without-effect eth1.network:8', 'a rule is for nobody', policy(...rule('From=198.51.10.10', 'Table=101'))],
  ['asymmetric-reply eth1.network:8', 'a rule is for the gateway', policy(...rule('From=198.51.100.1', 'Table=101'))],
  ['route-dead-end eth1.network:6', "a gateway is on another link's network", links({ eth0: [WAN[0]], eth1: [SECOND, ...route(WAN[1], 'GatewayOnLink=yes')] })],
  ['not-announced lan.network:7', 'classless routes lack the default', server(classless(''))],
  ['no-default-route wan.network:4', 'a prefix is delegated and no router is heard', delegating([], ['IPv6SendRA=yes'])],
  ['not-announced lan.network:6', 'a prefix is to be announced by no advertisement', delegating(['IPv6AcceptRA=yes'], ANNOUNCED)],
  ['table-without-rule eth1.network:5', 'no rule names a table', policy()],
  ['not-forwarded lan.network:5', 'IPv6 is forwarded by links alone', links({ wan: [...WAN6, 'IPv6Forwarding=yes'], lan: [LAN6, 'IPv6Forwarding=yes'] })],
  ['one-way-forwarding lan.network:5', 'the uplink does not forward', links({ wan: WAN, lan: [LAN, FORWARDS] })],
  ['one-way-forwarding wan.network:6', 'the LAN does not forward', links({ wan: [...WAN, FORWARDS], lan: [LAN] })],
  ['one-way-forwarding a.network:5', 'one of two LANs forwards', links({ a: [LAN, FORWARDS], b: [SECOND] })],
  ['forwarding-off lan.network:5', 'a DHCP server names a router that is none', links({ wan: WAN, lan: [LAN, 'DHCPServer=yes'] })],
  ['not-translated wan.network:6', 'the uplink masquerades', links({ wan: [...WAN, 'IPMasquerade=ipv4'], lan: [LAN, FORWARDS] })],
  ['lease-unusable lan.network:7', 'the pool is past the subnet', server('PoolOffset=100', 'PoolSize=50')],
  ['lease-unusable lan.network:7', 'the router is in another subnet', server('Router=192.168.2.1')],
  ['lease-unusable lan.network:9', 'a static lease is in another', reserved('203.0.113.20')],
  ['not-announced lan.network:8', 'a name server is held back', server('EmitDNS=no', 'DNS=192.168.1.1')],
  ['no-prefix lan.network:5', 'a router has no prefix', advertiser()],
  ['no-prefix lan.network:7', 'its prefix is too short', advertiser('[IPv6Prefix]', 'Prefix=2001:db8:1::/48')],
  ['neighbour-unreachable lan.network:7', 'its prefix is not its own', advertiser('[IPv6Prefix]', 'Prefix=2001:db8:2::/64')],
  ['bridge-down br0.netdev:2', 'nothing brings a bridge up', bridged({ wan: WAN, eth0: ['Bridge=br0', '[Link]', 'RequiredForOnline=no'] })],
  ['mtu-mismatch br0.network:7', 'a port is narrower than its bridge', bridged({ br0: [...WAN, '[Link]', 'MTUBytes=9000'] })],
  slow(['frames-not-carried vlan20.netdev:5', 'no port has a VLAN', filtering({ eth0: trunk(10) })]),
  slow(['frames-not-carried eth1.network:6', 'a port only sends a VLAN', filtering({ eth0: trunk(20), eth1: ['Bridge=br0', ...vlan('EgressUntagged=20')] })]),
  slow(['vlan-one-way eth1.network:6', 'the trunk lacks a VLAN', filtering({ eth0: trunk(20), eth1: access(30) })]),
  slow(['vlans-not-filtered br0.netdev:2', 'the bridge does not filter', filtering({ eth0: trunk(20), eth1: access(20) }, 'no')]),
  slow(['tunnel-drops wg0.netdev:9', 'no peer is allowed a route', wireguard(['AllowedIPs=10.8.0.0/24'], route('Destination=10.20.0.0/16'))]),
  slow(['tunnel-drops wg0.netdev:10', 'the endpoint is behind the tunnel', wireguard(['AllowedIPs=0.0.0.0/0', 'Endpoint=203.0.113.5:51820'], route('Destination=0.0.0.0/0'), { eth0: ['DHCP=ipv4'] })]),
  slow(['peer-not-routed wg0.netdev:9', 'no route leads to a peer', wireguard(['AllowedIPs=10.8.0.0/24,10.20.0.0/16'], [])]),
  slow(['endpoint-unreachable wg0.netdev:10', 'no route leads to an endpoint', wireguard(['AllowedIPs=10.8.0.0/24', 'Endpoint=203.0.113.5:51820'], [], { eth0: [WAN[0]] })]),
  slow(['tunnel-drops wg0.netdev:12', 'no rule is for the mark', fullTunnel(8, 'loose')]),
  slow(['endpoint-unreachable eth0.network:6', 'a strict filter expects the endpoint in the tunnel', fullTunnel(7, 'strict')]),
  slow(['tunnel-drops eth1.network:5', 'a tunnel is tied to the wrong link', { ...gre('192.0.2.10'), ...links({ eth0: WAN, eth1: [LAN, 'Tunnel=gre1'] }) }]),
  slow(['tunnel-drops gre1.netdev:5', 'a tunnel starts at a foreign address', gre('192.0.2.99')]),
])('%s where %s', async (finding, _name, files) => {
  expect(await found(files)).toEqual([finding]);
});

test('beside an error only servers are tried, and none is blamed in the file that has the error', async () => {
  const files = { ...server('Router=192.168.2.1'), ...links({ wan: [WAN[0], 'Gateway=192.0.2.10', 'Gatway=1'] }) };
  expect(await found(files)).toEqual(['line-ignored wan.network:6', 'lease-unusable lan.network:7']);
  expect(await found(server('Router=192.168.2.1', 'Rooter=1'))).toEqual(['line-ignored lan.network:8']);
});

test('a boot that hangs keeps no traffic from being sent', async () => {
  const files = { ...netdev('br0', 'bridge'), ...links({ br0: [], eth0: [WAN[0], 'Gateway=192.0.2.10'] }) };
  expect(await found(files)).toEqual(['boot-hangs br0.network:2', 'route-dead-end eth0.network:5']);
});

test('what a server tells its hosts counts as checked', async () => {
  const files = advertiser(
    ...[
      LAN,
      'DHCPServer=yes',
      '[DHCPServer]',
      'PoolOffset=10',
      'PoolSize=5',
      'DNS=192.168.1.53',
      'EmitNTP=no',
      'DefaultLeaseTimeSec=2h',
    ],
    ...['[IPv6SendRA]', 'OtherInformation=yes', 'DNS=2001:db8:1::53', 'Domains=example.org', 'RouterPreference=high'],
    ...['[IPv6Prefix]', 'Prefix=2001:db8:1::/64', 'ValidLifetimeSec=2h', '[IPv6RoutePrefix]', 'Route=2001:db8:7::/48'],
  );
  expect(await check([folder(files)], { systemd: 257 })).toMatchObject([{ failures: [], warnings: [], unchecked: [] }]);
});

testEach([
  [{ systemd: 247 }],
  [{ systemd: 252 }],
  slow([{ realtime: true }]),
  slow([{ backend: 'container' }]),
  slow([{ backend: 'vm' }]),
])('traffic is sent with %j', async (options) => {
  const files = links({
    wan: ['DHCP=ipv4'],
    lan: [
      LAN,
      'DHCPServer=yes',
      '[DHCPServer]',
      'EmitRouter=no',
      ...route('Destination=10.0.0.0/8', 'Gateway=192.168.1.1'),
    ],
  });
  expect(await found(files, options)).toEqual(['route-dead-end lan.network:10']);
});

test('traffic passes real NICs', SLOW, async () => {
  const matching = `[Match]\nName=eth0\nPath=pci-*\n[Network]\n${WAN[0]}\nGateway=192.0.2.10\n`;
  expect(await found({ 'eth0.network': matching })).toEqual(['route-dead-end eth0.network:6']);
});
