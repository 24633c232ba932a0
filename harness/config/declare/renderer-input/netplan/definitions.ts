import { lookUp, words } from '../../../../support/text.ts';
import { number } from '../../attribute-values.ts';
import type { Value } from '../value.ts';

/** An entry under `ethernets`, `bonds` or their like. */
export interface Definition {
  id: string;
  type: string;
  entry: Value;
}

const TYPES = words('ethernets wifis bonds bridges vlans vrfs tunnels dummy-devices virtual-ethernets');

export const isPhysical = (type: string): boolean => type === 'ethernets' || type === 'wifis';

const [NETWORK_MANAGER, OPEN_VSWITCH] = ['it is for NetworkManager', 'it is for Open vSwitch'];
const SR_IOV = 'a sandbox has no SR-IOV';
const UNSUPPORTED = "cloud-init's networkd renderer does not claim to support it";

const FOREIGN: Record<string, string> = {
  'access-points': 'a sandbox has no wireless device',
  modems: 'a sandbox has no modem',
  'nm-devices': NETWORK_MANAGER,
  networkmanager: NETWORK_MANAGER,
  openvswitch: OPEN_VSWITCH,
  'virtual-function-count': SR_IOV,
  'embedded-switch-mode': SR_IOV,
  'delay-virtual-functions-rebind': SR_IOV,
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

function narrow(value: Value, known: string[] | undefined): void {
  for (const key of [...value.keys.keys()]) {
    const why = lookUp(FOREIGN, key) ?? (known && !known.includes(key) ? UNSUPPORTED : undefined);
    if (why) value.withhold(key, why);
  }
}

function narrowParameters(parameters: Value): void {
  narrow(parameters, SUBSET.parameters);
  for (const key of ['up-delay', 'down-delay'])
    if (number(parameters.keys.get(key)?.scalar ?? ''))
      parameters.withhold(key, 'with no unit, cloud-init documents seconds and netplan milliseconds');
}

function narrowForCloudInit(entry: Value): void {
  const parameters = entry.keys.get('parameters');
  if (parameters) narrowParameters(parameters);
  for (const route of entry.list('routes')) {
    const type = route.get('type')?.scalar ?? 'unicast';
    if (type === 'unicast') narrow(route, SUBSET.route);
    else for (const key of [...route.keys.keys()]) route.withhold(key, UNSUPPORTED);
    if (type !== 'unicast') route.skip(UNSUPPORTED);
  }
  for (const address of entry.list('addresses'))
    for (const key of [...address.keys.keys()]) address.withhold(key, UNSUPPORTED);
  if (!entry.get('match')?.get('macaddress')) entry.withhold('set-name', 'cloud-init renames only by match.macaddress');
}

/** Open vSwitch also takes a bridge with one of its bonds or patch ports, and a VLAN on one of its bridges. */
function ofOpenVswitch(network: Value, all: Definition[]): Set<string> {
  const patches = network.get('openvswitch')?.list('ports') ?? [];
  const ids = new Set(patches.flatMap(({ items }) => items.map(({ scalar }) => scalar ?? '')));
  for (const kind of ['bonds', 'bridges', 'vlans'])
    for (const { id, entry } of all.filter(({ type }) => type === kind)) {
      const lower = [...entry.list('interfaces'), ...entry.list('link')];
      if (entry.get('openvswitch') || lower.some(({ scalar }) => ids.has(scalar ?? ''))) ids.add(id);
    }
  return ids;
}

/** The definitions that are networkd's to carry out. All else is set aside with its reason. */
export function definitionsOf(network: Value, renderer: string): Definition[] {
  const isSubset = renderer === 'cloud-init';
  const listed = () =>
    TYPES.flatMap((type) =>
      [...(network.get(type)?.keys ?? [])].flatMap(([id, entry]) => (id === 'renderer' ? [] : { id, type, entry })),
    );
  const switched = ofOpenVswitch(network, listed());
  narrow(network, isSubset ? SUBSET.network : undefined);
  return listed().filter(({ id, type, entry }) => {
    const backend = [entry, network.get(type), network].map((each) => each?.text('renderer')).find(Boolean);
    const isVirtualFunction = (isPhysical(type) && entry.get('link')) || backend === 'sriov';
    const why =
      (backend === 'NetworkManager' && NETWORK_MANAGER) ||
      (switched.has(id) && OPEN_VSWITCH) ||
      (isVirtualFunction && SR_IOV);
    if (why) entry.skip(why);
    narrow(entry, isSubset ? SUBSET.device : undefined);
    if (isSubset) narrowForCloudInit(entry);
    return !why;
  });
}
