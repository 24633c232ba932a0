import { lookUp, words } from '../../../support/text.ts';
import type { Value } from './value.ts';

/** An entry under `ethernets`, `bonds` or their like. */
export interface Definition {
  id: string;
  type: string;
  entry: Value;
  /** Why it is not networkd's to carry out. */
  whyNot?: string | undefined;
}

const TYPES = words('ethernets wifis bonds bridges vlans vrfs tunnels dummy-devices virtual-ethernets');

export const isPhysical = (type: string): boolean => type === 'ethernets' || type === 'wifis';

export const [NETWORK_MANAGER, OPEN_VSWITCH] = ['it is for NetworkManager', 'it is for Open vSwitch'];
const SR_IOV = 'a sandbox has no SR-IOV';
const UNSUPPORTED = "cloud-init's networkd renderer does not claim to support it";

// biome-ignore format: a table
const FOREIGN: Record<string, string> = {
  'access-points': 'a sandbox has no wireless device', modems: 'a sandbox has no modem',
  'nm-devices': NETWORK_MANAGER, networkmanager: NETWORK_MANAGER, openvswitch: OPEN_VSWITCH,
  'virtual-function-count': SR_IOV, 'embedded-switch-mode': SR_IOV, 'delay-virtual-functions-rebind': SR_IOV,
};

/** The part of version 2 that cloud-init documents. */
const SUBSET = {
  network: words('version renderer ethernets bonds bridges vlans'),
  device: words(`match set-name wakeonlan renderer dhcp4 dhcp6 dhcp4-overrides dhcp6-overrides addresses gateway4
    gateway6 mtu optional nameservers routes interfaces parameters id link`),
  route: words('to via metric table'),
  parameters: words(`mode lacp-rate mii-monitor-interval min-links transmit-hash-policy ad-select all-slaves-active
    arp-interval arp-ip-targets arp-validate arp-all-targets up-delay down-delay fail-over-mac-policy gratuitous-arp
    packets-per-slave primary-reselect-policy learn-packet-interval ageing-time priority forward-delay
    hello-time max-age path-cost stp`),
};

function narrow(value: Value | undefined, known: string[] | undefined): void {
  for (const key of [...(value?.keys.keys() ?? [])]) {
    const why = lookUp(FOREIGN, key) ?? (known && !known.includes(key) ? UNSUPPORTED : undefined);
    if (why) value?.withhold(key, why);
  }
}

function narrowForCloudInit(entry: Value): void {
  const parameters = entry.keys.get('parameters');
  narrow(parameters, SUBSET.parameters);
  for (const key of ['up-delay', 'down-delay'])
    if (parameters?.keys.get(key)?.decimal)
      parameters.withhold(key, 'with no unit, cloud-init documents seconds and netplan milliseconds');
  for (const route of entry.list('routes')) {
    const isUnicast = (route.get('type')?.scalar ?? 'unicast') === 'unicast';
    narrow(route, isUnicast ? SUBSET.route : []);
    if (!isUnicast) route.skip(UNSUPPORTED);
  }
  for (const address of entry.list('addresses')) narrow(address, []);
  if (!entry.get('match')?.get('macaddress')) entry.withhold('set-name', 'cloud-init renames only by match.macaddress');
}

export const patchPortsOf = (network: Value): Value[] =>
  (network.get('openvswitch')?.list('ports') ?? []).flatMap(({ items }) => items);

/** Open vSwitch also takes a bridge with one of its bonds or patch ports, and a VLAN on one of its bridges. */
function ofOpenVswitch(network: Value, all: Definition[]): Set<string | undefined> {
  const ids = new Set(patchPortsOf(network).map(({ scalar }) => scalar));
  for (const kind of ['bonds', 'bridges', 'vlans'])
    for (const { id, entry } of all.filter(({ type }) => type === kind)) {
      const lower = [...entry.list('interfaces'), ...entry.list('link')];
      if (entry.get('openvswitch') || lower.some(({ scalar }) => ids.has(scalar))) ids.add(id);
    }
  return ids;
}

/** The definitions, without the keys that are not networkd's or not this renderer's to carry out. */
export function definitionsOf(network: Value, isSubset: boolean): Definition[] {
  for (const type of TYPES) network.get(type)?.keys.delete('renderer');
  const listed = () =>
    TYPES.flatMap((type) => [...(network.get(type)?.keys ?? [])].map(([id, entry]) => ({ id, type, entry })));
  const [switched, global] = [ofOpenVswitch(network, listed()), network.text('renderer')];
  narrow(network, isSubset ? SUBSET.network : undefined);
  return listed().map(({ id, type, entry }) => {
    // A section's renderer holds for those that are first defined after it in the same mapping.
    const backend = entry.text('renderer') ?? entry.first.renderer ?? global;
    const isVirtualFunction = (isPhysical(type) && entry.get('link')) || backend === 'sriov';
    const foreign = switched.has(id) ? OPEN_VSWITCH : isVirtualFunction ? SR_IOV : undefined;
    narrow(entry, isSubset ? SUBSET.device : undefined);
    if (isSubset) narrowForCloudInit(entry);
    return { id, type, entry, whyNot: backend === 'NetworkManager' ? NETWORK_MANAGER : foreign };
  });
}
