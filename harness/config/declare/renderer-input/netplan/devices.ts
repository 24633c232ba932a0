import { isAddress } from '../../../../kernel/values.ts';
import { lookUp } from '../../../../support/text.ts';
import { type Convert, number } from '../../attribute-values.ts';
import { declareParameters } from '../bond-and-bridge-parameters.ts';
import {
  type Device,
  declareAttribute,
  declareKind,
  declarePorts,
  type LinksOf,
  macOf,
  type Reading,
} from '../device.ts';
import { declareMtu } from '../mtu.ts';
import type { Value } from '../value.ts';
import { declareAddressing } from './addresses-and-routes.ts';
import { definitionsOf, isPhysical } from './definitions.ts';
import { resolveIds } from './match.ts';

/** What the kernel calls each type of device, and each mode of a tunnel for which it has another name. */
// biome-ignore format: a table
const KINDS: Record<string, string> = {
  bonds: 'bond', bridges: 'bridge', vlans: 'vlan', vrfs: 'vrf', 'dummy-devices': 'dummy', 'virtual-ethernets': 'veth',
  isatap: 'sit', ipip6: 'ip6tnl', ip6ip6: 'ip6tnl',
};

const address: Convert = (text) => (isAddress(text) && !/^(0\.0\.0\.0|::)$/.test(text) ? text : undefined);

function declareVirtual(device: Device, type: string, linksOf: LinksOf): boolean {
  const { entry } = device;
  const named = type === 'tunnels' ? (entry.text('mode') ?? '') : type;
  const kind = lookUp(KINDS, named) ?? named;
  const parent = entry.get('link')?.scalar;
  if (parent && linksOf(parent).length !== 1) {
    entry.skip(`${parent} is not one link that is checked`);
    return false;
  }
  if (!declareKind(device, kind)) return false;
  declarePorts(device, entry.list('interfaces'), linksOf);
  declareParameters(device, kind, entry.get('parameters'), linksOf);
  if (kind === 'vlan') declareAttribute(device, entry.get('link'), 'link', (id) => linksOf(id)[0]);
  if (kind === 'veth') declareAttribute(device, entry.get('peer'), 'link', (id) => id);
  if (kind === 'wireguard') return true;
  for (const key of ['id', 'table', 'ttl']) declareAttribute(device, entry.get(key), key, number);
  declareAttribute(device, entry.get('port'), 'dstport', number);
  declareAttribute(device, entry.get('local'), 'local', address);
  const isGroup = kind === 'vxlan' && /^(22[4-9]\.|23\d\.|ff)/i.test(entry.get('remote')?.scalar ?? '');
  if (!isGroup) declareAttribute(device, entry.get('remote'), 'remote', address);
  return true;
}

/** Version 2: netplan's format, and the part of it that cloud-init takes. */
export function declareVersion2(network: Value, reading: Reading): void {
  const definitions = definitionsOf(network, reading.renderer);
  const resolved = resolveIds(definitions, reading);
  const linksOf: LinksOf = (id) => resolved.get(id) ?? [];
  const vrfs = definitions.filter(({ type }) => type === 'vrfs');
  for (const { id, type, entry } of definitions) {
    const vrf = vrfs.find(
      (each) => each.id === id || each.entry.list('interfaces').some(({ scalar }) => scalar === id),
    );
    const name = entry.get('set-name');
    if (linksOf(id).length > 1) name?.skip('several NICs meet the match');
    for (const link of linksOf(id)) {
      const device = { ...reading, entry, link, table: vrf?.entry.get('table')?.scalar };
      if (!isPhysical(type) && !declareVirtual(device, type, linksOf)) continue;
      if (name?.read() && linksOf(id).length === 1)
        reading.collector.declare(name.place, { links: [String(name.scalar)] });
      declareMtu(device);
      declareAttribute(device, entry.get('macaddress'), 'address', macOf);
      declareAddressing(device);
    }
  }
}
