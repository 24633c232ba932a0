import { number } from '../../attribute-values.ts';
import { declareParameters } from '../bond-and-bridge-parameters.ts';
import {
  type Device,
  declareAttribute,
  declareKind,
  declareNames,
  declarePorts,
  exists,
  type LinksOf,
  macOf,
  NO_NIC,
  type Reading,
} from '../device.ts';
import { declareMtu } from '../mtu.ts';
import { declareAcceptRa } from '../router-advertisements.ts';
import type { Value } from '../value.ts';
import { declareGlobalNames, declareOldRoute, declareSubnet, isManual } from './subnets.ts';

/** The link of a physical entry, by its MAC or else by its name. It declares that name. */
export function findPhysical(reading: Reading, entry: Value, macKey: string): string | undefined {
  const [name, mac] = [entry.text('name'), entry.text(macKey)?.toLowerCase()];
  const nic = reading.context.nics.find((each) => (mac ? each.mac.toLowerCase() === mac : each.name === name));
  const link = nic?.link ?? (!mac && name && exists(reading, name) ? name : undefined);
  if (!link) entry.skip(NO_NIC);
  else if (name && mac) reading.collector.declare((entry.get('name') ?? entry).place, { links: [name] });
  return link;
}

/** Declares a bond, a bridge or a VLAN, and tells whether there is more to check on it. */
export function declareStacked(device: Device, kind: string, linksOf: LinksOf): boolean {
  const { entry } = device;
  if (kind === 'vlan' && linksOf(entry.get('vlan_link')?.scalar ?? '').length === 0) {
    entry.skip('its vlan_link is not a link that is checked');
    return false;
  }
  if (!declareKind(device, kind)) return false;
  declarePorts(
    device,
    [`${kind}_interfaces`, 'bond_links'].flatMap((key) => entry.list(key)),
    linksOf,
  );
  declareParameters(device, kind, entry.get('params') ?? entry, linksOf);
  declareAttribute(device, entry.get('vlan_link'), 'link', (id) => linksOf(id)[0]);
  declareAttribute(device, entry.get('vlan_id'), 'id', number);
  declareAttribute(device, entry.get('mac_address', 'vlan_mac_address', 'ethernet_mac_address'), 'address', macOf);
  return true;
}

/** cloud-init's version 1. */
export function declareVersion1(network: Value, reading: Reading): void {
  const ofType = (pattern: RegExp) =>
    network.list('config').filter((entry) => pattern.test(entry.get('type')?.scalar ?? '') && entry.text('type'));
  const links = new Map<string, string>();
  const linksOf = (name: string) => [links.get(name) ?? []].flat();
  const devices = ofType(/^(physical|bond|bridge|vlan)$/).flatMap((entry): Device[] => {
    const name = entry.text('name') ?? '';
    const link = entry.text('type') === 'physical' ? findPhysical(reading, entry, 'mac_address') : name;
    if (link) links.set(name, link);
    return link ? [{ ...reading, entry, link }] : [];
  });
  const addressed: string[] = [];
  for (const device of devices) {
    const { entry, link } = device;
    const kind = entry.text('type') ?? '';
    if (kind !== 'physical' && !declareStacked(device, kind, linksOf)) continue;
    declareMtu(device);
    for (const subnet of entry.list('subnets')) declareSubnet(device, subnet);
    if (entry.list('subnets').every(isManual)) entry.get('accept-ra')?.skip('no subnet brings the link up');
    else declareAcceptRa(device);
    if (entry.list('subnets').length > 0) addressed.push(link);
  }
  for (const route of ofType(/^route$/)) {
    if (addressed.length > 0) declareOldRoute(reading, route);
    else route.skip('no link has a subnet');
  }
  // Both of cloud-init's renderers give the machine's names only to links that have none.
  const hasNames = ({ entry }: Device) =>
    entry.list('subnets').some((subnet) => subnet.get('dns_nameservers', 'dns_search')) ||
    ofType(/^nameserver$/).some((each) => each.get('interface')?.scalar === entry.get('name')?.scalar);
  const isOverridden = addressed.length > 0 && devices.filter(({ link }) => addressed.includes(link)).every(hasNames);
  for (const entry of ofType(/^nameserver$/)) {
    const name = entry.text('interface');
    const link = name && links.get(name);
    if (name && !link) entry.skip(NO_NIC);
    for (const [key, names] of [
      ['dns', entry.list('address')],
      ['domains', entry.list('search')],
    ] as const) {
      if (link) declareNames({ ...reading, link }, key, names);
      else if (!name && isOverridden)
        for (const each of names) each.skip('each link has names of its own, which go first');
      else if (!name) declareGlobalNames(reading, addressed, key, names);
    }
  }
}
