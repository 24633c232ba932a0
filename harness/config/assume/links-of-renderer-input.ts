import type { Json } from '../../kernel/grammar.ts';
import { unique } from '../../support/text.ts';
import { linksOfCommandLine } from './links-of-kernel-command-line.ts';
import { networkConfigOf } from './nics.ts';
import { asMac, asText, isOn, mappingsIn, type PlannedLink, servicesOf, textsIn } from './planned-link.ts';

const gatewaysIn = (routes: unknown) =>
  mappingsIn(routes).flatMap((route) =>
    isOn(route['on-link'] ?? route.onlink) ? [] : textsIn(route.via ?? route.gateway),
  );

/** What cloud-init's subnets and OpenStack's networks say, which have their types in common. */
function ofSubnets(subnets: Json[], acceptsRa?: unknown): Partial<PlannedLink> {
  const has = (type: RegExp) => subnets.some((subnet) => type.test(String(subnet.type)));
  return {
    asks: servicesOf({
      dhcp4: has(/^(dhcp4?|ipv4_dhcp)$/),
      dhcp6: has(/^(dhcp6|ipv6_dhcp|ipv6_dhcpv6-stateful)$/),
      ra: isOn(acceptsRa) || has(/slaac|stateless/),
    }),
    addresses: subnets.flatMap(({ address, ip_address, netmask, prefix }) =>
      textsIn(address ?? ip_address).map((own) => (own.includes('/') ? own : `${own}/${netmask ?? prefix ?? 24}`)),
    ),
    gateways: subnets.flatMap((subnet) => [...textsIn(subnet.gateway), ...gatewaysIn(subnet.routes)]),
  };
}

const ofVersion1 = (config: Json): PlannedLink[] =>
  mappingsIn(config.config)
    .filter(({ type }) => /^(physical|bond|bridge|vlan)$/.test(String(type)))
    .map((entry) => ({
      id: String(entry.name),
      nicMatch:
        entry.type === 'physical'
          ? { name: asText(entry.name), mac: asMac(entry.mac_address), because: 'a physical entry' }
          : undefined,
      lower: textsIn(entry.bond_interfaces ?? entry.bridge_interfaces ?? entry.vlan_link),
      isBond: entry.type === 'bond',
      vlan: entry.type === 'vlan' ? Number(entry.vlan_id) : undefined,
      ...ofSubnets(mappingsIn(entry.subnets), entry['accept-ra']),
    }));

const ofOpenStack = (config: Json): PlannedLink[] =>
  mappingsIn(config.links).map((link) => ({
    id: String(link.id),
    name: asText(link.name),
    nicMatch: /^(bond|vlan)$/.test(String(link.type))
      ? undefined
      : { name: asText(link.name), mac: asMac(link.ethernet_mac_address), because: `the link ${link.id}` },
    lower: textsIn(link.bond_links ?? link.vlan_link),
    isBond: link.type === 'bond',
    vlan: link.type === 'vlan' ? Number(link.vlan_id) : undefined,
    ...ofSubnets(mappingsIn(config.networks).filter((network) => network.link === link.id)),
  }));

const GROUPS = ['ethernets', 'wifis', 'bonds', 'bridges', 'vlans', 'tunnels', 'dummy-devices', 'virtual-ethernets'];

function ofDefinition(group: string, id: string, entry: Json): PlannedLink {
  const [match] = mappingsIn(entry.match);
  const becomes = match && asText(entry['set-name']);
  const name = match ? asText(match.name) : id;
  const nicMatch = {
    name,
    mac: asMac(match?.macaddress),
    becomes: becomes === name ? undefined : becomes,
    drivers: textsIn(match?.driver),
    wireless: group === 'wifis',
    because: `${group}.${id}`,
  };
  return {
    id,
    name: becomes,
    nicMatch: /^(ethernets|wifis)$/.test(group) ? nicMatch : undefined,
    lower: /^(bonds|bridges|vlans)$/.test(group) ? textsIn(entry.interfaces ?? entry.link) : [],
    isBond: group === 'bonds',
    vlan: group === 'vlans' ? Number(entry.id) : undefined,
    asks: servicesOf({ dhcp4: isOn(entry.dhcp4), dhcp6: isOn(entry.dhcp6), ra: isOn(entry['accept-ra']) }),
    addresses: [...textsIn(entry.addresses), ...mappingsIn(entry.addresses).flatMap(Object.keys)],
    gateways: [...textsIn([entry.gateway4, entry.gateway6]), ...gatewaysIn(entry.routes)],
  };
}

/** As in netplan, a later file adds to a definition of an earlier one. */
const ofVersion2 = (configs: Json[]): PlannedLink[] =>
  GROUPS.flatMap((group) => {
    const groups = configs.flatMap((config) => mappingsIn(config[group]));
    return unique(groups.flatMap(Object.keys))
      .filter((id) => id !== 'renderer')
      .map((id) => ofDefinition(group, id, Object.assign({}, ...groups.flatMap((each) => mappingsIn(each[id])))));
  });

/** The links of a renderer's input. A port or a parent that it only names is a NIC. */
export function linksOfInputs(texts: string[], renderer: string | undefined): PlannedLink[] {
  const configs = texts.map(networkConfigOf);
  const links =
    renderer === 'kernel-command-line'
      ? linksOfCommandLine(texts.join(' '))
      : [...configs.flatMap(ofVersion1), ...configs.flatMap(ofOpenStack), ...ofVersion2(configs)];
  const patchPorts = configs
    .flatMap(({ openvswitch }) => mappingsIn(openvswitch))
    .flatMap(({ ports }) => [ports].flat().flatMap(textsIn));
  links.push(...patchPorts.map((id) => ({ id })));
  for (const { id: upper, lower = [] } of [...links]) {
    for (const id of lower) {
      if (!links.some((link) => link.id === id))
        links.push({ id, nicMatch: { name: id, because: `its use by ${upper}` } });
    }
  }
  return links;
}
