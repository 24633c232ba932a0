import { distance } from 'fastest-levenshtein';

/** `; did you mean "x"?` when one of `known` is close to `word`, else nothing. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const typed = word.toLowerCase().slice(0, 64);
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const gap = distance(typed, candidate.toLowerCase());
    if (gap < limit && gap < candidate.length) [best, limit] = [candidate, gap];
  }
  return best === undefined ? '' : `; did you mean "${best}"?`;
}

export const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

export const lines = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '');

export const lastLines = (text: string, count: number): string => lines(text).slice(-count).join('\n');

export const indent = (text: string, prefix: string): string => text.replace(/^(?=.)/gm, prefix);

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const toList = <T>(value: T | T[] | undefined): T[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value];

export const unique = <T>(values: Iterable<T>): T[] => [...new Set(values)];

/** Works out something about an object once, however often it is asked. */
export function oncePer<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

/** Of the items with one key, the last, in the place of the first. */
export const lastOfEach = <T>(items: T[], keyOf: (item: T, index: number) => unknown): T[] => [
  ...new Map(items.map((item, index) => [keyOf(item, index), item])).values(),
];

/** Reads a user's word from a table of ours, without reaching `constructor` and its like. */
export const lookUp = <T>(table: Readonly<Record<string, T>>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Spells out control characters, so that a stranger's text cannot drive a terminal or break XML. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);

/** Where GitHub's runner would read a workflow command: `::name ...::` at the start of a line, or `##[` anywhere. */
export const WORKFLOW_COMMAND = /(?<=^\s*):(?=:[a-z][\w-]{3,}(?: .*)?::)|#(?=#\[)/gim;

/** Printable text for a log that a CI runner may read. A backslash breaks what it would take for a command. */
export const forLog = (text: string): string => printable(text).replace(WORKFLOW_COMMAND, '$&\\');

/** One word for a POSIX shell. */
export const quote = (text: string): string =>
  /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/** Hides the password in each URL. The user's name goes too, since it may be a token. In a single `word`, a password may have blanks. */
export const withoutLogins = (text: string, word = false): string =>
  text.replace(word ? /:\/\/.*@/s : /:\/\/\S*@/g, '://(hidden)@');
