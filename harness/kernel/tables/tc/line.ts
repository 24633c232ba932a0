import { InputError } from '../../../support/errors.ts';
import { didYouMean, lookUp, words } from '../../../support/text.ts';
import { type Entry, field, tokenize } from '../../grammar.ts';
import * as v from '../../values.ts';
import { classId } from './ids.ts';
import type { Kind, Option, Options } from './option.ts';

/** What the lines of qdiscs and those of classes differ in. */
export interface Dialect {
  noun: 'qdisc' | 'class';
  kinds: Record<string, Kind>;
  /** The words of every kind. */
  common: Options;
  /** The common word whose value may stand alone, and what it then looks like. */
  id: [name: string, shape: RegExp];
}

export const PLACE: Options = {
  dev: { value: v.linkName },
  root: { rivals: ['parent'] },
  parent: { value: classId, rivals: ['root'] },
};

const kindOf = ({ kinds }: Dialect, entry: Entry): Kind => lookUp(kinds, String(entry.kind)) ?? { options: {} };

const optionsOf = (dialect: Dialect, entry: Entry): Options => ({
  ...dialect.common,
  ...kindOf(dialect, entry).options,
});

const findOption = (options: Options, key: string) =>
  Object.entries(options).find(([name, { aliases }]) => name.toLowerCase() === key || aliases?.includes(key));

function takeValue(name: string, { value, list }: Option, rest: string[]): string | true {
  if (!value) return true;
  const end = list ? [...rest, ''].findIndex((token, index) => index === list || !/^\d+$/.test(token)) : 1;
  const texts = rest.splice(0, end);
  if (texts.length === 0) throw new InputError(`"${name}" needs a value after it`);
  return texts.map((text) => value(text)).join(' ');
}

function unknownWord(dialect: Dialect, token: string, entry: Entry): InputError {
  if (words(`estimator stab ${kindOf(dialect, entry).unseen ?? ''}`).includes(token.toLowerCase()))
    return new InputError(
      `"${token}" cannot be checked, because tc does not list it with the ${dialect.noun}; leave it out`,
    );
  const hint = didYouMean(token, Object.keys(optionsOf(dialect, entry)));
  return new InputError(`unknown word "${token}" for a ${dialect.noun} of kind ${entry.kind}${hint}`);
}

/** Reads one word, and its value from `rest`. False if it is not known. */
function readWord(dialect: Dialect, token: string, rest: string[], entry: Entry): boolean {
  const [idName, idShape] = dialect.id;
  let key = token.toLowerCase();
  if (key === 'parent' && rest[0]?.toLowerCase() === 'root') key = rest.shift()?.toLowerCase() ?? key;
  if (idShape.test(key)) {
    rest.unshift(key);
    key = idName;
  }
  const [name, option] = findOption(optionsOf(dialect, entry), key) ?? [];
  if (!name || !option) return false;
  const value = takeValue(token, option, rest);
  if ((entry[name] ?? value) !== value) throw new InputError(`"${name}" is given twice`);
  const rival = option.rivals?.find((other) => entry[other]);
  if (rival) throw new InputError(`"${rival}" and "${name}" cannot both hold`);
  entry[name] = value;
  return true;
}

/** Reads a line of `tc ... show`, in which the kind is first, or the words of `tc ... add`, in which it is later. */
export function parseLine(dialect: Dialect, line: string, lenient = false): Entry {
  const { noun, kinds } = dialect;
  const entry: Entry = {};
  let rest = tokenize(line.replace(new RegExp(`^\\s*(tc\\s+)?${noun}\\s+((add|replace|change)\\s)?`, 'i'), ''));
  for (let token = rest.shift(); token !== undefined; token = rest.shift()) {
    try {
      if (readWord(dialect, token, rest, entry)) continue;
      if (entry.kind) throw unknownWord(dialect, token, entry);
      const isKind = lenient || (noun === 'qdisc' && /^teql\d+$/.test(token));
      entry.kind = isKind ? token : v.oneOf(`a kind of ${noun}`, Object.keys(kinds).join(' '))(token);
      rest = kindOf(dialect, entry).respell?.([...rest]) ?? rest;
    } catch (error) {
      if (!lenient || !(error instanceof InputError)) throw error;
    }
  }
  if (!entry.kind) throw new InputError(`a ${noun} needs its kind, such as htb`);
  return entry;
}

/** Reads an entry as it is listed, and keeps of the details only those that say something. */
export function readLine(dialect: Dialect, line: string): Entry {
  const entry = parseLine(dialect, line.replace(/(\bc?buffer )?\[[\da-f]{8}\]/g, ' '), true);
  const options = optionsOf(dialect, entry);
  return Object.fromEntries(Object.entries(entry).filter(([name, value]) => value !== options[name]?.fallback));
}

function printOptions(options: Options, entry: Entry): string {
  const printed = Object.entries(options).flatMap(([name, { label = name, show }]) => {
    const value = field(entry, name);
    return entry[name] ? [label, value && (show?.(value) ?? value)] : [];
  });
  return printed.filter(Boolean).join(' ');
}

export function printLine(dialect: Dialect, entry: Entry): string {
  const { options, tidy } = kindOf(dialect, entry);
  const own = printOptions(options, entry);
  return [entry.kind, printOptions(dialect.common, entry), tidy?.(own, entry) ?? own].filter(Boolean).join(' ');
}

/** Compares one option. Where `tc` does not tell its value, a line fails whether or not it is under `absent`. */
export function compareOption(dialect: Dialect, name: string, pattern: Entry, entry: Entry, absent: boolean): boolean {
  const option = lookUp(optionsOf(dialect, entry), name);
  const [wanted, shown] = [pattern[name], entry[name]];
  if (!option) return wanted === shown;
  if (wanted === undefined) return option.detail?.(entry) ?? false;
  const found = shown ?? (option.rivals?.some((rival) => entry[rival]) ? undefined : option.fallback);
  if (wanted === found) return true;
  if (shown === undefined && option.hidden?.(entry)) return absent;
  if (typeof wanted !== 'string' || typeof found !== 'string' || (option.list && pattern.whole)) return false;
  return option.same?.(wanted, found, entry, absent) ?? false;
}
