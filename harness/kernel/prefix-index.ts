import { groupBy, unique } from '../support/text.ts';
import { familyOf, hostOf, lengthOf, networkOf } from './values.ts';

/** Gives a function that finds the items whose prefix holds a host, in their order, without a look at each of them. */
export function prefixIndex<T>(items: T[], prefixOf: (item: T) => string): (host: string) => T[] {
  const all = items.map((item, place) => ({ item, place, network: networkOf(prefixOf(item)) }));
  const byNetwork = groupBy(all, ({ network }) => network);
  const byFamily = groupBy([...byNetwork.keys()], familyOf);
  const lengths = new Map([...byFamily].map(([family, networks]) => [family, unique(networks.map(lengthOf))]));
  return (host) =>
    (lengths.get(familyOf(host)) ?? [])
      .flatMap((length) => byNetwork.get(networkOf(`${hostOf(host)}/${length}`)) ?? [])
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);
}
