import { groupBy, lastOfEach } from '../support/text.ts';
import type { Entry } from './grammar.ts';
import { unpaired } from './pairing.ts';
import { differences, expanded, matches, type Table } from './table.ts';

const indexes = new WeakMap<Entry[], Map<unknown, Entry[]>>();

/** The index keeps 10,000 patterns against 10,000 routes linear. */
export function withKey(table: Table, key: unknown, entries: Entry[]): Entry[] {
  const index = indexes.get(entries) ?? groupBy(entries, (entry): unknown => entry[table.key]);
  indexes.set(entries, index);
  return index.get(key) ?? [];
}

const candidates = (table: Table, pattern: Entry, entries: Entry[]): Entry[] =>
  pattern[table.key] === undefined ? entries : withKey(table, pattern[table.key], entries);

export const findAll = (table: Table, pattern: Entry, entries: Entry[], absent = false): Entry[] =>
  candidates(table, pattern, entries).filter((entry) => matches(table, pattern, entry, absent));

/** Past this many entries, a near miss is only looked for among those with the same key. */
const WIDE_SEARCH = 500;

/** The entry that the pattern most likely meant: one with its key, or else one that differs in nothing but that. */
export function nearest(table: Table, pattern: Entry, entries: Entry[]): Entry | undefined {
  const gap = (entry: Entry) => differences(table, pattern, entry).length;
  const sameFamily = (entry: Entry) => !pattern.family || !entry.family || entry.family === pattern.family;
  const sameKey = candidates(table, pattern, entries).filter(sameFamily);
  if (sameKey.length > 0) return sameKey.reduce((best, entry) => (gap(entry) < gap(best) ? entry : best));
  return entries.length > WIDE_SEARCH ? undefined : entries.find((entry) => sameFamily(entry) && gap(entry) === 1);
}

/** The `suspects` that no pattern accounts for. A pattern accounts for one entry, so a doubled route is caught. */
export function unlisted(table: Table, patterns: Entry[], suspects: Entry[]): Entry[] {
  const single = patterns.flatMap((pattern) => expanded(table, pattern));
  const distinct = lastOfEach(single, (pattern) => table.print(pattern));
  const pairs = distinct.flatMap((pattern) => findAll(table, pattern, suspects).map((entry) => ({ pattern, entry })));
  const byEntry = groupBy(pairs, (pair) => pair.entry);
  return unpaired(suspects, (entry) => (byEntry.get(entry) ?? []).map((pair) => pair.pattern));
}
