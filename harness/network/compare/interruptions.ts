import type { KernelEvent } from '../../kernel/events.ts';
import type { Entry } from '../../kernel/grammar.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import { hopsOf } from '../../kernel/tables/route-lines.ts';
import { groupBy, lastOfEach, oncePer } from '../../support/text.ts';
import { shortened } from './differences.ts';
import { type Fact, factsOf } from './facts.ts';
import type { Reading } from './reading.ts';

/** What tells one entry from another, in a table and in a notification alike. */
const IDENTITY: Partial<Record<TableName, string[]>> = {
  addresses: ['address', 'prefixlen', 'dev'],
  routes: ['type', 'dst', 'from', 'via', 'dev', 'table', 'metric'],
  nexthops: ['id'],
  neighbours: ['address', 'dev'],
};

function isAbout(event: KernelEvent, key: TableName, entry: Entry): boolean {
  if (!('table' in event) || event.table !== key) return false;
  const names = IDENTITY[key] ?? Object.keys(entry).filter((name) => name !== 'family');
  const value = (each: Entry, name: string) => String(each[name] ?? tables[key].fallbacks[name]);
  const forms = [entry, ...hopsOf(entry).map((hop): Entry => ({ ...entry, ...hop }))];
  return forms.some((form) => names.every((name) => value(form, name) === value(event.entry, name)));
}

const byDestination = oncePer((events: KernelEvent[]) =>
  groupBy(events, (event): unknown => 'table' in event && event.entry.dst),
);

/** The kernel drops an IPv4 route without a word when its address or its link goes. It does tell when the route is back. */
function wasGone({ key, link, name, value, entry }: Fact, events: KernelEvent[]): boolean {
  if (!entry)
    return (
      name === 'state' &&
      value === 'up' &&
      events.some((event) => 'link' in event && event.link === link && /^(down|no-carrier|deleted)$/.test(event.change))
    );
  const isSilent = key === 'routes' && entry.family === 'inet';
  return (key === 'routes' ? (byDestination(events).get(entry.dst) ?? []) : events).some(
    (event) => isAbout(event, key as TableName, entry) && 'deleted' in event && (event.deleted || isSilent),
  );
}

/** What a machine has before and after, and lacked for a time in between. The routes that follow an address are left out. */
export function interruptions(before: Reading, after: Reading): Fact[] {
  const events = after.state.events.slice(before.state.events.length);
  const lasting = new Set(factsOf(after, before).map(({ line }) => line));
  const found = factsOf(before, after)
    .filter((fact) => lasting.has(fact.line) && fact.entry?.proto !== 'kernel' && wasGone(fact, events))
    .map((fact) => (fact.entry ? fact : { ...fact, line: `the carrier of ${fact.link}` }));
  const order = ['links', 'addresses', 'routes'];
  const rank = ({ key }: Fact) => (order.includes(key) ? order.indexOf(key) : order.length);
  return lastOfEach(shortened([found]).flat(), ({ line }) => line).sort(
    (a, b) => rank(a) - rank(b) || a.line.localeCompare(b.line, 'en'),
  );
}
