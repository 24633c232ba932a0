import type { StepSpec } from '../harness/index.ts';
import type { Dice } from './dice.ts';

type Peer = NonNullable<NonNullable<Exclude<StepSpec, string>['peer']>[string]>;
type Files = Record<string, string>;

interface Wish {
  number: number;
  systemd: number;
  /** Whether it carries a VLAN. */
  tagged: boolean;
  /** Whether it may use IPv4 link-local addresses. */
  linkLocal: boolean;
}

/**
 * A NIC with what is stacked on it and what is at its far end. So that no outcome is a matter of chance, each has
 * networks, metrics and ids of its own, one server at most, and one link that asks.
 */
export interface Wire extends Wish {
  nic: string;
  /** The NIC's name once udev has seen it. */
  lower: string;
  /** The link that has the addresses. */
  top: string;
  layout: 'plain' | 'bridge' | 'bridged veth' | 'macvlan' | 'vlan' | 'veth pair';
  /** Whether the machine is the DHCP server and router, and the peer its client. */
  serves: boolean;
  /** Whether a bridge with no live port ever has carrier depends on which of two requests the kernel gets first. */
  mayStartDark: boolean;
  carrier: boolean;
  peer?: Peer | undefined;
}

export const section = (name: string, ...lines: string[]) => (lines.length > 0 ? [`[${name}]`, ...lines] : []);

const unit = (...sections: string[][]) => `${sections.flat().join('\n')}\n`;

export const network = (link: string, ...sections: string[][]): Files => ({
  [`20-${link}.network`]: unit(section('Match', `Name=${link}`), ...sections),
});

const netdev = (name: string, kind: string, ...sections: string[][]): Files => ({
  [`10-${name}.netdev`]: unit(section('NetDev', `Name=${name}`, `Kind=${kind}`), ...sections),
});

/** A link that only carries another. */
const carrying = (link: string, setting: string) =>
  network(link, section('Network', setting, 'LinkLocalAddressing=no', 'IPv6AcceptRA=no'));

const vlan = (link: string, { number, top }: Wire): Files => ({
  ...netdev(top, 'vlan', section('VLAN', `Id=${10 + number}`)),
  ...carrying(link, `VLAN=${top}`),
});

/** The networks that a server hands out. With two of each, a step can renumber. */
function served(die: Dice, { number }: Wire): [string, string] {
  const which = die.pick(0, 0, 1);
  return [`10.${number}.${which}`, `2001:db8:${number + 1}:${which + 1}:`];
}

/** The networks of the static addresses. */
const fixed = ({ number }: Wire): [string, string] => [`198.18.${number}`, `2001:db8:${number + 1}:f:`];

/** A DHCP server, a router or both. They pass on nothing from an uplink, which may or may not be up before them. */
function server(die: Dice, wire: Wire): string[][] {
  const [v4, v6] = served(die, wire);
  const [dhcp, ra] = die.pick([true, false], [false, true], [true, true]);
  const leases = [
    ...section('DHCPServer', 'PoolOffset=100', 'PoolSize=20', `DNS=${v4}.53`, 'EmitNTP=no', 'EmitSIP=no'),
    ...die.maybe(4, 'EmitRouter=no'),
    ...die.maybe(3, 'SendOption=26:uint16:1400'),
  ];
  const adverts = [
    ...section('IPv6SendRA', `DNS=${v6}:53`, 'EmitDomains=no', ...die.maybe(4, 'RouterLifetimeSec=0')),
    ...section('IPv6Prefix', `Prefix=${v6}:/64`),
    ...die.maybe(3, ...section('IPv6RoutePrefix', `Route=2001:db8:a${wire.number}::/48`)),
  ];
  return [
    section('Network', `Address=${v4}.1/24`, 'IPv6AcceptRA=no', `DHCPServer=${dhcp}`, `IPv6SendRA=${ra}`),
    dhcp ? leases : [],
    ra ? adverts : [],
  ];
}

function staticIpv4(die: Dice, wire: Wire): string[] {
  const { number } = wire;
  const [net] = fixed(wire);
  // 247 probes after it has added the address, so the other end of a pair answers, and the routes race its removal.
  const mayProbe = wire.systemd > 247 || wire.layout !== 'veth pair';
  const [gateway, table] = [`Gateway=${net}.1`, `Table=${100 + number}`];
  return [
    ...section(
      'Address',
      `Address=${net}.${die.pick(10, 11)}/24`,
      ...die.maybe(6, 'DuplicateAddressDetection=ipv4').filter(() => mayProbe),
    ),
    ...die.maybe(2, ...section('Route', gateway, `Metric=${100 + number}`)),
    ...die.maybe(4, ...section('Route', `Destination=198.19.${number}.0/24`, gateway)),
    ...die.maybe(
      5,
      ...section('Route', gateway, table),
      ...section('RoutingPolicyRule', `From=${net}.0/24`, table, `Priority=${1000 + number}`),
    ),
    ...die.maybe(6, ...section('NextHop', `Id=${10 + number}`, gateway)),
    ...die.maybe(6, ...section('Neighbor', `Address=${net}.7`, 'LinkLayerAddress=02:00:00:00:07:07')),
  ];
}

function staticIpv6(die: Dice, wire: Wire): string[] {
  const [, net] = fixed(wire);
  return [
    ...section('Address', `Address=${net}:${die.pick(10, 11)}/64`),
    ...die.maybe(2, ...section('Route', `Gateway=${net}:1`, `Metric=${100 + wire.number}`)),
  ];
}

const WITHOUT_CARRIER = 'ConfigureWithoutCarrier=yes';

function client(die: Dice, wire: Wire): string[][] {
  const { number, systemd, peer } = wire;
  const served = wire.serves || wire.layout === 'veth pair' || peer?.files || peer?.dhcp4;
  // A client with no server is slow to judge in real time, so there are fewer of those.
  const dhcp = die.oneIn(served ? 5 : 1) && !die.oneIn(6) ? die.pick('no', 'no', 'ipv6') : die.pick('ipv4', 'yes');
  const metric = `RouteMetric=${300 + number}`;
  const sections = [
    section(
      'Network',
      `DHCP=${dhcp}`,
      ...(wire.linkLocal ? die.maybe(2, `LinkLocalAddressing=${die.pick('yes', 'ipv4')}`) : []),
      ...die.maybe(6, 'IPv6AcceptRA=no'),
      ...die.maybe(8, 'IPv6PrivacyExtensions=yes'),
      ...die.maybe(8, WITHOUT_CARRIER),
      // On 247, a kept lease races the new one and can crash networkd.
      ...die.maybe(10, `KeepConfiguration=${die.pick('static', systemd > 247 ? 'yes' : 'static')}`),
      ...die.maybe(5, `DNS=${fixed(wire)[0]}.53`, 'Domains=static.example'),
    ),
    section(
      'DHCPv4',
      `RouteMetric=${200 + number}`,
      ...die.maybe(3, 'UseMTU=yes'),
      ...die.maybe(3, 'UseDomains=yes'),
      ...die.maybe(8, 'SendDecline=yes'),
    ),
    section(systemd < 249 ? 'DHCPv6' : 'IPv6AcceptRA', metric),
    // The pauses of an unanswered DHCPv6 client grow without a useful bound, so this one starts with a server.
    peer?.dhcp6 && !peer.ra ? section('DHCPv6', 'WithoutRA=solicit') : [],
    die.oneIn(2) ? staticIpv4(die, wire) : [],
    die.oneIn(3) ? staticIpv6(die, wire) : [],
  ];
  // The kernel refuses a next hop until a netdev has its carrier, and on 247 the rest races that carrier too.
  const races = wire.layout !== 'plain' && (systemd <= 247 || sections.flat().includes('[NextHop]'));
  return sections.map((lines) => lines.filter((line) => !races || line !== WITHOUT_CARRIER));
}

function dnsmasq(die: Dice, wire: Wire): Peer {
  const [v4, v6] = served(die, wire);
  const services = die.pick('dhcp4', 'dhcp4', 'ra', 'dhcp4 ra', 'ra dhcp6', 'dhcp4 ra dhcp6', 'dhcp6');
  const dhcp4 = {
    lease: `${v4}.${die.pick(50, 51)}/24`,
    ...(!die.oneIn(4) && { router: `${v4}.1` }),
    ...(die.oneIn(2) && { dns: `${v4}.53`, ntp: `${v4}.123`, domain: 'lease.example' }),
    ...(die.oneIn(4) && { routes: `172.16.${wire.number}.0/24 via ${v4}.1` }),
    ...(die.oneIn(2) && { mtu: 1400 }),
  };
  const ra = {
    prefix: `${v6}:/64`,
    ...(die.oneIn(3) && { dns: `${v6}:53` }),
    ...(die.oneIn(6) && { lifetime: 0 }),
    ...(die.oneIn(6) && { autonomous: false }),
  };
  const dhcp6 = { dns: `${v6}:54`, ...((!services.includes('ra') || !die.oneIn(3)) && { lease: `${v6}:50` }) };
  return Object.fromEntries(Object.entries({ dhcp4, ra, dhcp6 }).filter(([name]) => services.includes(name)));
}

export function drawPeer(die: Dice, wire: Wire): Peer | undefined {
  const { nic, top, tagged, layout } = wire;
  const networkd = (sections: string[][]): Peer => ({
    files: tagged ? { ...vlan(nic, wire), ...network(top, ...sections) } : network(nic, ...sections),
  });
  if (wire.serves) return networkd([section('Network', 'DHCP=ipv4'), section('DHCPv4', ...die.maybe(3, 'UseMTU=yes'))]);
  if (layout === 'veth pair' || die.oneIn(6)) return undefined;
  if (tagged || die.oneIn(3)) return networkd(server(die, wire));
  if (!die.oneIn(6)) return dnsmasq(die, wire);
  // The machine may be given ::10 too. The peer has it first, so the machine loses.
  const [v4, v6] = fixed(wire);
  return { addresses: [`${v4}.1/24`, `${v6}:${layout === 'plain' ? die.pick(1, 10) : 1}/64`] };
}

export function drawWire(die: Dice, wish: Wish): Wire {
  const { number } = wish;
  const layout = wish.tagged
    ? 'vlan'
    : die.pick<Wire['layout']>('plain', 'plain', 'plain', 'plain', 'bridge', 'bridged veth', 'macvlan', 'veth pair');
  const nic = `eth${number}`;
  const lower = die.oneIn(10) ? `lan${number}` : nic;
  const stacked = { bridge: 'br', 'bridged veth': 'inner', macvlan: 'mv', vlan: 'vlan', 'veth pair': 'inner' };
  const wire: Wire = {
    ...wish,
    nic,
    lower,
    top: layout === 'plain' ? lower : `${stacked[layout]}${number}`,
    layout,
    serves: layout !== 'veth pair' && die.oneIn(7),
    mayStartDark: !layout.startsWith('bridge'),
    carrier: true,
  };
  wire.peer = drawPeer(die, wire);
  return wire;
}

/** The wire's entry under `links`. */
export function drawLink(die: Dice, wire: Wire): { carrier?: boolean; peer?: Peer } {
  wire.carrier = !(wire.mayStartDark && die.oneIn(10));
  return { ...(!wire.carrier && { carrier: false }), ...(wire.peer && { peer: wire.peer }) };
}

/** The file of the link that has the addresses. Each call draws another. */
export const networkFile = (die: Dice, wire: Wire): Files =>
  network(wire.top, ...(wire.serves ? server : client)(die, wire));

function linkFile(die: Dice, { nic, lower, number }: Wire): Files {
  const settings = [
    ...(lower === nic ? [] : [`Name=${lower}`]),
    ...die.maybe(16, `MTUBytes=${die.pick(1450, 9000)}`),
    ...die.maybe(16, `MACAddress=02:00:00:00:aa:0${number}`, 'Alias=uplink'),
  ];
  if (settings.length === 0) return {};
  return { [`10-${nic}.link`]: unit(section('Match', `OriginalName=${nic}`), section('Link', ...settings)) };
}

function stack(die: Dice, wire: Wire): Files {
  const { number, lower, top } = wire;
  const [bridge, outer] = [`br${number}`, `outer${number}`];
  const pair = netdev(outer, 'veth', section('Peer', `Name=${top}`));
  const bridged = {
    ...netdev(bridge, 'bridge', section('Bridge', ...die.maybe(6, 'STP=yes', 'ForwardDelaySec=2'))),
    ...carrying(lower, `Bridge=${bridge}`),
  };
  switch (wire.layout) {
    case 'plain':
      return {};
    case 'bridge':
      return bridged;
    case 'bridged veth':
      return { ...bridged, ...pair, ...carrying(outer, `Bridge=${bridge}`), ...carrying(bridge, 'DHCP=no') };
    case 'macvlan':
      return { ...netdev(top, 'macvlan', section('MACVLAN', 'Mode=bridge')), ...carrying(lower, `MACVLAN=${top}`) };
    case 'vlan':
      return vlan(lower, wire);
    case 'veth pair':
      return { ...pair, ...network(outer, ...server(die, wire)) };
  }
}

export const filesOf = (die: Dice, wire: Wire): Files => ({
  ...linkFile(die, wire),
  ...stack(die, wire),
  ...networkFile(die, wire),
});
