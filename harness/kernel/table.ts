import type { Entry } from './grammar.ts';
import type { Link } from './links.ts';

/** What helps to tell the kernel's own entries from configured ones. */
export interface EntryContext {
  links: Link[];
  addresses: Entry[];
}

export interface Table {
  /** One entry, as events and messages call it. */
  noun: string;
  /** The commands that list it, with the family that each one's rows have if it is not in them. */
  dumps: { command: string; family?: string }[];
  read(output: string, family?: string): Entry[];
  parse(line: string, lenient?: boolean): Entry;
  print(entry: Entry): string;
  /** The field that names an entry. It is the index, and the first thing that a near miss shares. */
  key: string;
  /** What an entry has where `ip` prints nothing. */
  fallbacks: Record<string, string>;
  /** Fields that, left out of an expected line, mean their fallback or nothing at all. */
  strict: string[];
  /** The same for a line under `absent`. */
  strictWhenAbsent?: string[];
  /** Decides for a field that is not compared as a plain value; undefined leaves it to equality. */
  compare?(name: string, pattern: Entry, entry: Entry, absent: boolean): boolean | undefined;
  /** Rewrites a line of a text block that makes sense only with the one before it; `joins` if it is part of it. */
  continues?(line: string, previous: string): { line: string; joins: boolean } | undefined;
  /** Fields that name a link, beside those that do so in every table. */
  linkFields?: string[];
  /** The patterns that a line with a range stands for. */
  expand?(pattern: Entry): Entry[];
  /** Adds the fields that follow from an entry's link: see `implied`. */
  complete?(entry: Entry, link: Link): Entry;
  /** Whether the kernel adds this entry by itself. */
  automatic(entry: Entry, around: EntryContext): boolean;
}

/** What even a whole line may leave out. */
const INCIDENTAL = /^(family|address|label|expires|valid_lft|preferred_lft|implied .*)$/;

/** The key of a value that a line may ask for, but that is not printed with the entry. */
export const implied = (name: string): string => `implied ${name}`;

const fieldValue = (table: Table, entry: Entry, name: string) =>
  entry[name] ?? entry[implied(name)] ?? table.fallbacks[name];

export const expanded = (table: Table, pattern: Entry): Entry[] => table.expand?.(pattern) ?? [pattern];

/** The fields in which `entry` is not what `pattern` says. None means a match. */
export function differences(table: Table, pattern: Entry, entry: Entry, absent = false): string[] {
  const { whole, ...said } = pattern;
  const shown = whole ? Object.keys(entry).filter((name) => !INCIDENTAL.test(name)) : [];
  const names = new Set([...Object.keys(said), ...shown, ...(absent ? (table.strictWhenAbsent ?? []) : table.strict)]);
  return [...names].filter((name) => {
    const decided = table.compare?.(name, pattern, entry, absent);
    return !(decided ?? fieldValue(table, pattern, name) === fieldValue(table, entry, name));
  });
}

export const matches = (table: Table, pattern: Entry, entry: Entry, absent = false): boolean =>
  differences(table, pattern, entry, absent).length === 0;

/** One differing field in words, such as `metric is 100, not 50`. */
export function describeDifference(table: Table, name: string, pattern: Entry, entry: Entry): string {
  const [wanted, found] = [fieldValue(table, pattern, name), fieldValue(table, entry, name)];
  if (Array.isArray(wanted) || Array.isArray(found)) return 'the next hops differ';
  if (wanted === true && name === 'master') return 'it has no master';
  if (wanted === true) return `it is not ${name}`;
  if (found === true) return `it is ${name}`;
  if (found === undefined) return `it has no ${name} ${wanted}`;
  return wanted === undefined ? `it has ${name} ${found}` : `${name} is ${found}, not ${wanted}`;
}
