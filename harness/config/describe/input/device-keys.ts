import type { Given } from '../../../support/errors.ts';
import { macOf } from '../../../support/scalars.ts';
import { words } from '../../../support/text.ts';
import { attributeOf, type Device, type Name, nameOf, type Offer, type Route } from '../description.ts';
import { addParameters, between } from '../parameters.ts';
import type { Value } from './value.ts';

/** A number that is 0 is one that is not set. */
export const setNumber = (owner: Value, key: string): Given | undefined =>
  owner.number(key)?.value === '0' ? undefined : owner.number(key);

export const defaultRoutes = (gateways: Given[], more: Partial<Route>): Route[] =>
  gateways.map((each) => ({ ...each, to: 'default', via: each.value, ...more }));

export function namesIn(owner: Value | undefined, serversKey: string, domainsKey = ''): Name[] {
  const under = (offer: Offer, key: string) =>
    (owner?.texts(key) ?? []).flatMap((given) => words(given.value).map((value) => nameOf(offer, { ...given, value })));
  return [...under('dns', serversKey), ...under('domains', domainsKey)];
}

const OF_PORTS = [
  { names: ['path-cost', 'pathcost'], key: 'cost', convert: between(1, 65535) },
  { names: ['port-priority', 'portprio'], key: 'priority', convert: between(0, 63) },
];

/** Reads the MTU, the MAC and the parameters of a kind, whose keys may have underscores and the kind before them. */
export function addDeviceKeys(device: Device, entry: Value, parameters: Value, macKeys: string[]): void {
  const keysFor = (names: string[]) =>
    [...parameters.keys.keys()].filter((key) => names.includes(key.replaceAll('_', '-')));
  // Of two spellings, the later counts.
  const find = (names: string[]) =>
    parameters.get(...[...keysFor(names), ...keysFor(names.map((name) => `${device.kind}-${name}`))].reverse());
  addParameters(device, (_key, names) => {
    const value = find(names);
    return value?.read(
      value.decimal ?? value.scalar ?? (value.items.map((item) => item.read()?.value).join(' ') || undefined),
    );
  });
  for (const { names, key, convert } of device.kind === 'bridge' ? OF_PORTS : []) {
    // Version 2 maps each port to its number, and version 1 lists them as `PORT NUMBER`.
    const all = find(names);
    const listed = [all ?? [], all?.items ?? []].flat().filter(({ scalar }) => scalar);
    for (const [id, item] of [...(all?.keys ?? []), ...listed.map((each) => ['', each] as const)]) {
      const [port = '', text = ''] = id ? [id, item.decimal] : words(item.scalar ?? '');
      if (!device.ports.some(({ value }) => value === port)) item.skip('it names no port that is checked');
      else if (!convert(text)) item.skip('its value cannot be compared');
      else device.attributes.push({ ...(item.read(text) as Given), key, port });
    }
  }
  const mac = macOf(entry.get(...macKeys)?.scalar ?? '');
  device.attributes.push(...attributeOf('mtu', setNumber(entry, 'mtu')));
  device.attributes.push(...attributeOf('address', mac ? entry.get(...macKeys)?.read(mac) : undefined));
}
