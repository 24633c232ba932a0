import { lines } from '../../support/text.ts';
import { type Entry, field } from '../grammar.ts';
import type { Table } from '../table.ts';
import { linkName } from '../values.ts';
import { classId, handle, majorOf } from './tc/ids.ts';
import { ADDED_CLASSES, CLASSES } from './tc/kinds.ts';
import { compareOption, type Dialect, PLACE, parseLine, printLine, readLine } from './tc/line.ts';
import { detail } from './tc/option.ts';

export const CLASS_KINDS = Object.keys(CLASSES);

const dialect: Dialect = {
  noun: 'class',
  kinds: CLASSES,
  common: {
    classid: { value: classId, label: '' },
    ...PLACE,
    dev: detail({ value: linkName }),
    leaf: { value: handle },
  },
  id: ['classid', /^[\da-f]*:[\da-f]*$/],
};

/** An id with no major number is in the class's own qdisc, and `root` is that qdisc itself. */
function placeOf(said: Entry, name: 'classid' | 'parent', qdisc: string): string | undefined {
  return name === 'parent' && said.root ? qdisc : field(said, name)?.replace(/^:/, qdisc);
}

function compare(name: string, pattern: Entry, entry: Entry, absent: boolean): boolean {
  if (!/^(classid|parent|root)$/.test(name)) return compareOption(dialect, name, pattern, entry, absent);
  const [place, qdisc] = [name === 'classid' ? name : 'parent', majorOf(field(entry, 'classid') ?? ':')] as const;
  return placeOf(pattern, place, qdisc) === placeOf(entry, place, qdisc);
}

export const classes: Table = {
  noun: 'class',
  // It lists one link at a time, and `network/settle/dump-tc.ts` adds the link to each line.
  dumps: [{ command: 'tc class show' }],
  read: (output) =>
    lines(output)
      .filter((line) => CLASS_KINDS.some((kind) => line.startsWith(`class ${kind} `)))
      .map((line) => readLine(dialect, line)),
  parse: (line, lenient) => parseLine(dialect, line, lenient),
  print: (entry) => printLine(dialect, entry),
  key: 'kind',
  fallbacks: {},
  strict: [],
  compare,
  automatic: (entry) => !Object.hasOwn(ADDED_CLASSES, String(entry.kind)),
};
