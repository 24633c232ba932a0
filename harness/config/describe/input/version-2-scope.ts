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

export const DEVICE_TYPES = words('ethernets wifis bonds bridges vlans vrfs tunnels dummy-devices virtual-ethernets');

export const isPhysical = (type: string): boolean => type === 'ethernets' || type === 'wifis';

export const [NETWORK_MANAGER, OPEN_VSWITCH] = ['it is for NetworkManager', 'it is for Open vSwitch'];
const SR_IOV = 'a sandbox has no SR-IOV';

// biome-ignore format: a table
const FOREIGN: Record<string, string> = {
  'access-points': 'a sandbox has no wireless device', modems: 'a sandbox has no modem',
  'nm-devices': NETWORK_MANAGER, networkmanager: NETWORK_MANAGER, openvswitch: OPEN_VSWITCH,
  'virtual-function-count': SR_IOV, 'embedded-switch-mode': SR_IOV, 'delay-virtual-functions-rebind': SR_IOV,
};

function withholdForeign(value: Value): void {
  for (const key of [...value.keys.keys()]) {
    const why = lookUp(FOREIGN, key);
    if (why) value.withhold(key, why);
  }
}

function withholdBareDelays(parameters: Value | undefined): void {
  for (const key of ['up-delay', 'down-delay'])
    if (parameters?.keys.get(key)?.decimal)
      parameters.withhold(key, 'with no unit, cloud-init documents seconds and netplan milliseconds');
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

/** The definitions, without the keys that are not networkd's to carry out. */
export function definitionsOf(network: Value, isCloudInit: boolean): Definition[] {
  for (const type of DEVICE_TYPES) network.get(type)?.keys.delete('renderer');
  const listed = () =>
    DEVICE_TYPES.flatMap((type) => [...(network.get(type)?.keys ?? [])].map(([id, entry]) => ({ id, type, entry })));
  const [switched, global] = [ofOpenVswitch(network, listed()), network.text('renderer')];
  withholdForeign(network);
  return listed().map(({ id, type, entry }) => {
    // A section's renderer holds for those that are first defined after it in the same mapping.
    const backend = entry.text('renderer') ?? entry.first.renderer ?? global;
    const isVirtualFunction = (isPhysical(type) && entry.get('link')) || backend === 'sriov';
    const foreign = switched.has(id) ? OPEN_VSWITCH : isVirtualFunction ? SR_IOV : undefined;
    withholdForeign(entry);
    if (isCloudInit) withholdBareDelays(entry.keys.get('parameters'));
    return { id, type, entry, whyNot: backend === 'NetworkManager' ? NETWORK_MANAGER : foreign };
  });
}
