import { lines } from '../../support/text.ts';
import type { Table } from '../table.ts';
import { handle } from './tc/ids.ts';
import { QDISCS } from './tc/kinds.ts';
import { compareOption, type Dialect, PLACE, parseLine, printLine, readLine } from './tc/line.ts';
import { count, each } from './tc/option.ts';

export const QDISC_KINDS = Object.keys(QDISCS);

const dialect: Dialect = {
  noun: 'qdisc',
  kinds: QDISCS,
  common: {
    handle: { value: handle, label: '' },
    ...PLACE,
    offloaded: {},
    ...each('ingress_block egress_block', count),
  },
  id: ['handle', /^[\da-f]+:$/],
};

/** These say nothing of the configuration: `refcnt` counts queues, and `tc` rules a line after `ingress`. */
const NOISE = /\s(refcnt\s+\d+|-+)(?=\s|$)/gi;

/** gred prints a line for each of its virtual queues. */
const continues: NonNullable<Table['continues']> = (line) =>
  /^\s*vq\s/.test(line) ? { line, joins: true } : undefined;

export const qdiscs: Table = {
  noun: 'qdisc',
  // Read as text: the JSON of iproute2 5.9 is not valid for several kinds.
  dumps: [{ command: 'tc qdisc show' }],
  read: (output) =>
    lines(output.replace(/\n(?= vq )/g, ''))
      .filter((line) => line.startsWith('qdisc '))
      .map((line) => readLine(dialect, line.replace(NOISE, ''))),
  parse: (line, lenient) => parseLine(dialect, line.replace(NOISE, ''), lenient),
  print: (entry) => printLine(dialect, entry),
  key: 'kind',
  fallbacks: {},
  strict: [],
  compare: (...field) => compareOption(dialect, ...field),
  continues,
  automatic: (entry) => entry.handle === '0:',
};
