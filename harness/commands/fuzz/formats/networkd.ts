import type { Json } from '../../../kernel/grammar.ts';
import { groupBy } from '../../../support/text.ts';
import type { Address } from '../addressing.ts';
import { PARAMETERS } from '../bond-and-bridge-parameters.ts';
import { type Addressing, type Device, type Network, overridesOf } from '../network.ts';
import { all, has, one, type Trait, without } from '../traits.ts';

type Section = [name: string, ...lines: string[]];

// biome-ignore format: a table
const KEYS: Record<string, string> = {
  to: 'Destination', via: 'Gateway', metric: 'Metric', table: 'Table', type: 'Type', 'on-link': 'GatewayOnLink',
  from: 'PreferredSource', scope: 'Scope', mtu: 'MTUBytes', 'congestion-window': 'InitialCongestionWindow',
  'advertised-receive-window': 'InitialAdvertisedReceiveWindow', 'advertised-mss': 'TCPAdvertisedMaximumSegmentSize',
  'route-metric': 'RouteMetric', 'use-routes': 'UseRoutes', 'use-dns': 'UseDNS', 'use-ntp': 'UseNTP',
  'use-domains': 'UseDomains', 'use-mtu': 'UseMTU', hostname: 'Hostname', 'send-hostname': 'SendHostname',
  'use-hostname': 'UseHostname', priority: 'Priority', mark: 'FirewallMark', 'type-of-service': 'TypeOfService',
};

const linesOf = (values: Json, keys = KEYS): string[] =>
  Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : `${keys[key] ?? key}=${typeof value === 'boolean' ? (value ? 'yes' : 'no') : value}`,
  );

/** The traits that are lines of this section. */
const settingsOf = (trait: Trait | undefined, section: string): string[] =>
  trait?.has.flatMap(({ name }) => (name.startsWith(`${section}.`) ? name.slice(section.length + 1) : [])) ?? [];

const sectionOf = (name: string, values: Json, trait?: Trait, keys = KEYS): Section => [
  name,
  ...linesOf(values, keys),
  ...settingsOf(trait, name),
];

function addressSection({ trait, host, length, ipv6 }: Address, name: string): Section {
  const label = has(trait, 'label') && !ipv6 ? `${name}:a` : undefined;
  const values = {
    Address: `${host}/${length}`,
    Label: label,
    PreferredLifetime: has(trait, 'deprecated') ? 0 : undefined,
  };
  // Temporary addresses are made only in a /64. The kernel refuses the flag on other IPv6 addresses, and networkd on IPv4.
  const refused = length === 64 ? [] : all(trait, 'Address.ManageTemporaryAddress=yes');
  const section = sectionOf('Address', values, without(trait, new Set(refused)));
  return section.length > 2 ? section : ['Network', ...section.slice(1)];
}

function addressingSections({ link, addresses, routes, rules, names }: Addressing, name: string): Section[] {
  const [dhcp4, dhcp6, router] = [one(link, 'dhcp4'), one(link, 'dhcp6'), one(link, 'router')];
  const DHCP = dhcp4 && dhcp6 ? 'yes' : (dhcp4 && 'ipv4') || (dhcp6 && 'ipv6');
  return [
    sectionOf('Link', {}, link),
    sectionOf('Network', { DHCP, IPv6AcceptRA: router && (Boolean(dhcp6) || !has(router, 'refused')) }, link),
    ...names.map(({ server, search }) => sectionOf('Network', { DNS: server, Domains: search })),
    ...addresses.map((address) => addressSection(address, name)),
    sectionOf('DHCPv4', overridesOf(dhcp4), dhcp4),
    sectionOf('DHCPv6', overridesOf(dhcp6)),
    ...routes.map(({ trait, to, via, more, asGateway }) =>
      asGateway ? sectionOf('Network', { via }) : sectionOf('Route', { to, via, ...more }, trait),
    ),
    ...rules.map(({ trait, values }) =>
      sectionOf('RoutingPolicyRule', values, trait, { ...KEYS, from: 'From', to: 'To' }),
    ),
  ];
}

const SECTIONS = { ethernet: '', bond: 'Bond', vlan: 'VLAN', bridge: 'Bridge', vrf: 'VRF' };

const MAY_REPEAT = ['Address', 'Route', 'RoutingPolicyRule'];

function textOf(sections: Section[]): string {
  const groups = groupBy(
    sections.filter((section) => section.length > 1),
    (section) => (MAY_REPEAT.includes(section[0]) ? section : section[0]),
  );
  const lines = [...groups.values()].flatMap((same) => [`[${same[0]?.[0]}]`, ...same.flatMap((each) => each.slice(1))]);
  return `${lines.join('\n')}\n`;
}

function networkFile(device: Device, all: Device[]): string {
  const { name, id, match, mtu, macaddress, addressing } = device;
  const uppers = all.filter(({ lower }) => lower.includes(device));
  const ofPort = (key: string) => uppers.map(({ parameters }) => (parameters[key] as Json | undefined)?.[id])[0];
  const isPrimary = uppers.some(({ parameters }) => parameters.primary === id);
  return textOf([
    sectionOf(
      'Match',
      match?.mac && !match.rename ? { MACAddress: match.mac, Name: 'eth*' } : { Name: match?.name ?? name },
    ),
    sectionOf('Link', { MTUBytes: mtu, MACAddress: macaddress }),
    [
      'Network',
      ...uppers.map((upper) => `${SECTIONS[upper.kind]}=${upper.name}`),
      ...(isPrimary ? ['PrimarySlave=yes'] : []),
    ],
    sectionOf('Bridge', { Cost: ofPort('path-cost'), Priority: ofPort('port-priority') }),
    ...(addressing ? addressingSections(addressing, name) : []),
  ]);
}

function netdevFile({ kind, name, number, parameters }: Device): string {
  const own = Object.entries(parameters).flatMap(([key, value]) => {
    const known = PARAMETERS[key];
    return known ? [[known.networkd, known.unit ? `${value}${known.unit}` : value]] : [];
  });
  return textOf([
    sectionOf('NetDev', { Name: name, Kind: kind }),
    sectionOf(SECTIONS[kind], { [kind === 'vlan' ? 'Id' : 'Table']: number, ...Object.fromEntries(own) }),
  ]);
}

const linkFile = ({ name, match }: Device) =>
  textOf([sectionOf('Match', { MACAddress: match?.mac, OriginalName: 'eth*' }), sectionOf('Link', { Name: name })]);

/** networkd's own files, by name. */
export const networkdFiles = ({ devices }: Network): Json =>
  Object.fromEntries(
    devices.flatMap((device) => [
      ...(device.match?.rename ? [[`10-${device.name}.link`, linkFile(device)]] : []),
      ...(device.kind === 'ethernet' ? [] : [[`10-${device.name}.netdev`, netdevFile(device)]]),
      [`10-${device.name}.network`, networkFile(device, devices)],
    ]),
  );
