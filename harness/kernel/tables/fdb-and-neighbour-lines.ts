import { InputError } from '../../support/errors.ts';
import { type Entry, type Grammar, printWords, readWords, tokenize } from '../grammar.ts';
import type { Table } from '../table.ts';
import type { Value } from '../values.ts';

/** Parsing and printing for a table whose lines are its key's value, then plain words. */
export function headedLines(key: string, value: Value, grammar: Grammar): Pick<Table, 'key' | 'parse' | 'print'> {
  return {
    key,
    parse(line, lenient): Entry {
      const [head, ...rest] = tokenize(line);
      if (head === undefined) throw new InputError(`the ${key} is missing`);
      return readWords(grammar, rest, { [key]: value(head) }, { lenient });
    },
    print: (entry) => [entry[key], ...printWords(grammar, entry)].join(' '),
  };
}
