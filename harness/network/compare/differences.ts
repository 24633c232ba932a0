import { type TableName, tables } from '../../kernel/tables/registry.ts';
import { contains } from '../../kernel/values.ts';
import { groupBy } from '../../support/text.ts';
import { type Fact, factsOf } from './facts.ts';
import type { Reading } from './reading.ts';
import { shortLine } from './short-lines.ts';

/** Something that only one of two machines has, or a value in which they differ. */
export type Difference = { before: Fact; after?: Fact | undefined } | { before?: undefined; after: Fact };

export const factOf = (difference: Difference): Fact => difference.before ?? difference.after;

/** The facts that `own` has more often than `other`. */
function surplus(own: Fact[], other: Fact[]): Fact[] {
  const keyOf = ({ key, line, entry }: Fact) => `${key} ${entry?.family} ${line}`;
  const left = groupBy(other, keyOf);
  return own.filter((fact) => !left.get(keyOf(fact))?.pop());
}

/** What the kernel makes of another fact in the list says nothing new. */
function withoutConsequences(facts: Fact[]): Fact[] {
  const addresses = facts.filter(({ key }) => key === 'addresses');
  const whole = facts.filter(({ key, name }) => key === 'links' && (!name || name === 'state'));
  return facts.filter(({ key, link, entry = {} }) => {
    if (entry.within === 'fe80::/64') return !whole.some((each) => each.link === link);
    const isOfAddress = ({ link: own, entry: { peer, address, within } = {} }: Fact) =>
      own === link && contains(String(entry.dst), String(peer ?? address ?? within));
    return !(key === 'routes' && entry.proto === 'kernel' && entry.dst !== 'default' && addresses.some(isOfAddress));
  });
}

/** An address and a route are known by their looks. */
function withNoun({ key, entry }: Fact, line: string): string {
  if (!entry || key === 'routes' || line.startsWith('qdisc ') || line.startsWith('class ')) return line;
  if (key === 'addresses') return line.replace(/^within /, 'an address in ');
  return `the ${key === 'rules' && entry.family === 'inet6' ? 'IPv6 ' : ''}${tables[key as TableName].noun} ${line}`;
}

/** Entries lose the words that rarely matter, unless two would then read alike. */
export function shortened(sides: Fact[][]): Fact[][] {
  const short = ({ key, entry, line }: Fact) => (entry ? shortLine(key as TableName, entry) : line);
  const alike = groupBy(sides.flat(), short);
  const isClear = (fact: Fact) => alike.get(short(fact))?.every(({ line }) => line === fact.line);
  return sides.map((facts) =>
    facts.map((fact) => ({ ...fact, line: withNoun(fact, isClear(fact) ? short(fact) : fact.line) })),
  );
}

const ORDER: Fact['key'][] = ['wireguard', 'networkd', 'sysctl', 'rules', 'routes', 'addresses', 'links'];

/** How the second of two machines differs from the first, in a fixed order. */
export function differences(first: Reading, second: Reading): Difference[] {
  const [own, other] = [factsOf(first, second), factsOf(second, first)];
  const [gone = [], come = []] = shortened([surplus(own, other), surplus(other, own)].map(withoutConsequences));
  const subjectOf = ({ key, link, name }: Fact) => name && /^(links|sysctl)$/.test(key) && `${link} ${name}`;
  const pairs = gone.map((before) => {
    const at = subjectOf(before) ? come.findIndex((each) => subjectOf(each) === subjectOf(before)) : -1;
    return { before, after: at < 0 ? undefined : come.splice(at, 1)[0] };
  });
  const rank = (each: Difference) => ORDER.indexOf(factOf(each).key);
  const all: Difference[] = [...pairs, ...come.map((after) => ({ after }))];
  return all.sort(
    (a, b) =>
      rank(b) - rank(a) || Number(!a.before) - Number(!b.before) || factOf(a).line.localeCompare(factOf(b).line, 'en'),
  );
}

/**
 * How a fresh boot differs from a machine. Where it does, `boot` is called a second time. What the two boots do not
 * agree on, such as a random MAC and the addresses that are made of it, is chance.
 */
export async function differencesFromBoot(
  own: Reading,
  fresh: Reading,
  boot: () => Promise<Reading>,
): Promise<Difference[]> {
  const found = differences(own, fresh);
  const subjectOf = ({ key, link, name, entry }: Fact) => [key, link, name, entry?.family, entry?.proto].join();
  const chance = new Set(found[0] && differences(fresh, await boot()).map((each) => subjectOf(factOf(each))));
  return found.filter((each) => !chance.has(subjectOf(factOf(each))));
}
