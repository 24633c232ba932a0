import { InputError } from '../errors.ts';
import { lines, words } from '../text.ts';
import { type Entry, type Grammar, printWords, readWords, tokenize } from './grammar.ts';
import type { Table } from './table.ts';
import * as v from './values.ts';

export const QDISC_KINDS =
  words(`noqueue noop mq pfifo_fast pfifo bfifo pfifo_head_drop tbf htb netem sfq sfb fq fq_codel
  fq_pie codel cake pie drr ets qfq gred red hhf hfsc prio multiq mqprio teql0 teql1 ingress clsact`);

const kind = v.oneOf('a kind of qdisc', QDISC_KINDS.join(' '));
const rate = v.measure('a rate such as 1Mbit', 'bit', { bit: 1, kbit: 1e3, mbit: 1e6, gbit: 1e9, tbit: 1e12 });
const size = v.measure('a size such as 4Kb or 100p', '', { b: 1, p: 1, kb: 1024, mb: 1024 ** 2, gb: 1024 ** 3 });
const time = v.measure('a time such as 5ms', 'us', { us: 1, ms: 1e3, s: 1e6, sec: 1e6 });

const all = (names: string, value: v.Value) => Object.fromEntries(words(names).map((name) => [name, { value }]));

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    parent: { value: v.anyWord },
    ...all('rate peakrate maxrate low_rate_threshold', rate),
    ...all('burst minburst mtu limit flow_limit quantum initial_quantum memory_limit', size),
    ...all('lat delay target interval ce_threshold perturb tupdate refill_delay timer_slack horizon rtt', time),
    ...all('default r2q direct_packets_stat direct_qlen flows depth divisor buckets orphan_mask drop_batch', v.integer),
    ...all('bands alpha beta overhead mpu', v.integer),
    ...all('loss duplicate bandwidth seed', v.anyWord),
  },
  flags:
    words(`root ecn nopacing horizon_drop horizon_cap besteffort diffserv3 diffserv4 diffserv8 triple-isolate nat nonat
    wash nowash no-ack-filter ack-filter split-gso no-split-gso raw noatm atm ptm`),
};

function special(token: string, rest: string[], entry: Entry): boolean {
  const key = token.toLowerCase();
  if (/^[\da-f]+:$/.test(key)) entry.handle = key;
  // These say nothing of the configuration: `refcnt` counts queues, and `tc` rules a line after `ingress`.
  else if (key === 'refcnt' || key === 'priomap') while (/^\d+$/.test(rest[0] ?? '')) rest.shift();
  else return /^-+$/.test(key);
  return true;
}

function parse(line: string, lenient?: boolean): Entry {
  const [first, ...rest] = tokenize(line.replace(/^\s*qdisc\s/i, ''));
  if (first === undefined) throw new InputError('a qdisc starts with its kind');
  return readWords(grammar, rest, { kind: lenient ? first : kind(first) }, { lenient, special });
}

export const qdiscs: Table = {
  noun: 'qdisc',
  // Read as text: the JSON of iproute2 5.9 is not valid for several kinds.
  dumps: [{ command: 'tc qdisc show' }],
  read: (output) => lines(output).flatMap((line) => (line.startsWith('qdisc ') ? [parse(line, true)] : [])),
  parse,
  print: (entry) => [entry.kind, entry.handle, ...printWords(grammar, entry)].filter(Boolean).join(' '),
  key: 'kind',
  fallbacks: {},
  strict: [],
  automatic: (entry) => entry.handle === '0:',
};
