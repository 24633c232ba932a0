import { globMatches, isGlob } from '../../support/scalars.ts';
import { unique } from '../../support/text.ts';
import { type AssumedNic, spareNames } from './nics.ts';

/** Whether a file spells its name out. Otherwise we made the name up, and another would do. */
const isStated = ({ asked }: AssumedNic) => asked !== undefined && !isGlob(asked);

const accepts = (nic: AssumedNic, name: string) =>
  isStated(nic)
    ? nic.name === name
    : globMatches(nic.asked ?? '*', name) && !nic.unlike?.some((glob) => globMatches(glob, name));

const mayBeOne = (a: AssumedNic, b: AssumedNic) =>
  !(a.mac && b.mac) && !(a.driver && b.driver && a.driver !== b.driver) && (accepts(a, b.name) || accepts(b, a.name));

/** Signs that two configurations speak of one NIC, the surest first. */
const SIGNS: ((a: AssumedNic, b: AssumedNic) => boolean)[] = [
  (a, b) => a.mac !== undefined && a.mac === b.mac,
  (a, b) => a.name === b.name && isStated(a) && isStated(b),
  (a, b) => mayBeOne(a, b) && a.driver !== undefined && a.driver === b.driver,
  (a, b) => mayBeOne(a, b) && (a.becomes ?? a.name) === (b.becomes ?? b.name),
  mayBeOne,
];

function joined(a: AssumedNic, b: AssumedNic): Pick<AssumedNic, 'name' | 'mac' | 'driver' | 'altnames'> {
  const altnames = unique([a, b].flatMap((each) => each.altnames ?? []));
  return {
    name: accepts(b, a.name) || isStated(a) ? a.name : b.name,
    mac: a.mac ?? b.mac,
    driver: a.driver ?? b.driver,
    altnames: altnames[0] ? altnames : undefined,
  };
}

/** The NICs of one machine that has two configurations in turn, as each of the two sees them. The order is the same. */
export function sharedNics(first: AssumedNic[], second: AssumedNic[]): [AssumedNic[], AssumedNic[]] {
  const [partners, left] = [new Map<AssumedNic, AssumedNic>(), new Set(second)];
  for (const sign of SIGNS)
    for (const nic of first) {
      const partner = partners.has(nic) ? undefined : [...left].find((other) => sign(nic, other));
      if (partner) left.delete(partners.set(nic, partner) && partner);
    }
  const pairs = [...first.map((nic) => [nic, partners.get(nic)]), ...[...left].map((nic) => [undefined, nic])].map(
    ([a, b]) => ({ a, b, own: joined((a ?? b) as AssumedNic, (b ?? a) as AssumedNic) }),
  );
  const isFixed = ({ a, b }: (typeof pairs)[number]) => [a, b].some((nic) => nic && isStated(nic));
  const taken = new Set(pairs.filter(isFixed).map(({ own }) => own.name));
  for (const { a, b, own } of pairs.filter((pair) => !isFixed(pair))) {
    const names = [own.name, ...spareNames((a ?? b) as AssumedNic, 2 * pairs.length)].filter(
      (name) => !taken.has(name),
    );
    own.name = names.find((name) => [a, b].every((nic) => !nic || accepts(nic, name))) ?? (names[0] as string);
    taken.add(own.name);
  }
  const seenBy = (side: 'a' | 'b') =>
    pairs.map((pair) => ({ because: String((pair.a ?? pair.b)?.because), ...pair[side], ...pair.own }));
  return [seenBy('a'), seenBy('b')];
}
