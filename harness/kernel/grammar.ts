import { InputError } from '../support/errors.ts';
import { didYouMean, lookUp, words } from '../support/text.ts';
import type { Value } from './values.ts';

/** A row of a kernel table, or a pattern for one. Values have their one spelling, and a flag is `true`. */
export interface Entry {
  [field: string]: string | true | Entry[] | undefined;
}

export type Json = Record<string, unknown>;

export interface Word {
  value: Value;
  /** Its name in `ip -json`, where that is not the word itself. */
  json?: string;
  aliases?: string[];
  /** Whether it may stand with no value, as it does before another word or at the end. It is then `true`. */
  bare?: boolean;
  /** What the kernel means when `ip` prints nothing. */
  fallback?: string;
}

/** The `word value` pairs and flags of a table, in the order that `ip` prints them. */
export interface Grammar {
  words: Record<string, Word>;
  flags: string[];
}

export const field = (entry: Entry, name: string): string | undefined => {
  const value = entry[name];
  return typeof value === 'string' ? value : undefined;
};

/** The words of a line. `ip -oneline` puts a backslash where it would break the line. */
export const tokenize = (line: string): string[] => words(line.replaceAll('\\', ' '));

export interface WordOptions {
  /** Passes over unknown words. For what `ip` prints, never for what a user wrote. */
  lenient?: boolean | undefined;
  /** Takes a word outside the grammar, and any that belong to it from `rest`. False if it knows it neither. */
  special?(token: string, rest: string[], entry: Entry): boolean;
}

function findWord(grammar: Grammar, key: string): [string, Word] | undefined {
  const word = lookUp(grammar.words, key);
  return word ? [key, word] : Object.entries(grammar.words).find(([, { aliases }]) => aliases?.includes(key));
}

/** A word such as `dev` is itself a value if it has none after it. */
function startsNoValue(grammar: Grammar, [first, second]: string[]): boolean {
  const endsPairs = (token?: string) => token === undefined || grammar.flags.includes(token.toLowerCase());
  return endsPairs(first) || (findWord(grammar, first?.toLowerCase() ?? '') !== undefined && !endsPairs(second));
}

/** Reads all of `tokens` into `entry`. */
export function readWords(grammar: Grammar, tokens: string[], entry: Entry, options: WordOptions = {}): Entry {
  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    const key = token.toLowerCase();
    if (options.special?.(token, tokens, entry)) continue;
    const [name, word] = findWord(grammar, key) ?? [];
    if (name && word) {
      if (entry[name] !== undefined) throw new InputError(`"${name}" is given twice`);
      if (word.bare && !options.lenient && startsNoValue(grammar, tokens)) {
        entry[name] = true;
        continue;
      }
      const text = tokens.shift();
      if (text === undefined) throw new InputError(`"${token}" needs a value after it`);
      entry[name] = options.lenient ? asPrinted(word, text) : word.value(text);
    } else if (grammar.flags.includes(key)) {
      entry[key] = true;
    } else if (!options.lenient) {
      const known = [...Object.keys(grammar.words), ...grammar.flags];
      throw new InputError(`unknown word "${token}"${didYouMean(token, known)}`);
    }
  }
  return entry;
}

/** A value that `ip` printed is kept even if we do not know it, such as a table's name from rt_tables. */
function asPrinted(word: Word, text: string): string {
  try {
    return word.value(text);
  } catch {
    return text;
  }
}

export function printWords(grammar: Grammar, entry: Entry): string[] {
  const pairs = Object.keys(grammar.words).flatMap((name) => {
    if (entry[name] === true) return [name];
    return entry[name] ? [`${name} ${entry[name]}`] : [];
  });
  return [...pairs, ...grammar.flags.filter((flag) => entry[flag])];
}

/** Reads the grammar's words from a row of `ip -json`, which shows a flag as true, as null or in `flags`. */
export function readJson(grammar: Grammar, row: Json): Entry {
  const entry: Entry = {};
  for (const [name, word] of Object.entries(grammar.words)) {
    const value = row[word.json ?? name];
    if (value !== undefined && value !== null) entry[name] = asPrinted(word, String(value));
  }
  const listed = Array.isArray(row.flags) ? row.flags : [];
  for (const flag of grammar.flags) {
    if (row[flag] === true || row[flag] === null || listed.includes(flag)) entry[flag] = true;
  }
  return entry;
}

export function fallbacksOf(grammar: Grammar): Record<string, string> {
  const all = Object.entries(grammar.words);
  return Object.fromEntries(all.flatMap(([name, { fallback }]) => (fallback === undefined ? [] : [[name, fallback]])));
}

/** A tunnel's id has 64 bits, which is more than a number holds. */
const HUGE_ID = /("(?:tun_)?id":)(\d{16,})/g;

/** The rows of `ip -json`. Some versions print nothing, or empty objects, for an empty table. */
export const jsonRows = (text: string): Json[] =>
  text
    .split('\n')
    .flatMap((line): Json[] => (line.trim() === '' ? [] : JSON.parse(line.replace(HUGE_ID, '$1"$2"'))))
    .filter((row) => Object.keys(row).length > 0);
