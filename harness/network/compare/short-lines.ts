import type { Entry } from '../../kernel/grammar.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import { groupBy } from '../../support/text.ts';

/** Fields that differ between versions without any packet going another way. */
const INCIDENTAL: Partial<Record<TableName, string[]>> = {
  addresses: ['brd', 'metric', 'scope', 'noprefixroute', 'mngtmpaddr', 'secondary', 'nodad', 'dynamic'],
  routes: ['proto'],
  rules: ['proto'],
  nexthops: ['proto', 'scope'],
  neighbours: ['proto'],
};

export function shortLine(name: TableName, entry: Entry, needed: string[] = []): string {
  const assigned = (field: string) =>
    (field === 'metric' && entry.family === 'inet6' && entry.metric === '1024') ||
    (field === 'src' && entry.proto === 'dhcp');
  const kept = Object.entries(entry).filter(
    ([field]) => needed.includes(field) || (!INCIDENTAL[name]?.includes(field) && !assigned(field)),
  );
  return tables[name].print(Object.fromEntries(kept));
}

/** A line for each entry. Entries that would read the same, or as one of `taken`, keep what tells them apart. */
export function shortLines(name: TableName, entries: Entry[], taken: string[] = []): string[] {
  return [...groupBy(entries, (entry) => shortLine(name, entry))].flatMap(([line, same]) => {
    const telling = (field: string) => same.some((other) => other[field] !== same[0]?.[field]);
    const incidental = taken.includes(line) ? (INCIDENTAL[name] ?? []) : [];
    return same.map((entry) => shortLine(name, entry, [...Object.keys(entry).filter(telling), ...incidental]));
  });
}
