import { InputError } from '../errors.ts';
import { lines, lookUp, words } from '../text.ts';
import { type Entry, type Grammar, printWords, readWords, tokenize } from './grammar.ts';
import type { Table } from './table.ts';
import * as v from './values.ts';

export const QDISC_KINDS =
  words(`noqueue noop mq pfifo_fast pfifo bfifo pfifo_head_drop tbf htb netem sfq sfb fq fq_codel
  fq_pie codel cake pie drr ets qfq gred red hhf hfsc prio multiq mqprio teql0 teql1 ingress clsact`);

const kind = v.oneOf('a kind of qdisc', QDISC_KINDS.join(' '));
const rate = v.measure('a rate such as 1Mbit', 'bit', { bit: 1, kbit: 1e3, mbit: 1e6, gbit: 1e9, tbit: 1e12 });
const size = v.measure('a size such as 4Kb or 100p', '', { b: 1, p: 1, kb: 1024, mb: 1024 ** 2, gb: 1024 ** 3 });
const time = v.measure('a time such as 5ms', 'us', {
  ns: 1e-3,
  us: 1,
  usec: 1,
  usecs: 1,
  ms: 1e3,
  msec: 1e3,
  msecs: 1e3,
  s: 1e6,
  sec: 1e6,
  secs: 1e6,
});

const percent: v.Value = (text) => {
  const number = /^\d+(\.\d+)?(e-\d+)?%?$/.test(text) ? Number.parseFloat(text) : Number.NaN;
  if (!(number <= 100)) throw new InputError(`"${text}" is not a percentage such as 0.5%`);
  return `${Number(number.toPrecision(6))}%`;
};

/** Both halves of `1:10` are hexadecimal, and a minor number of 0 is not printed. */
const classId: v.Value = (text) =>
  text
    .toLowerCase()
    .replace(/(^|:)0+(?=[\da-f])/g, '$1')
    .replace(/:0$/, ':');

/** The values that may follow the first one of a netem option, in order and with no word of their own. */
const TRAILING: Record<string, [name: string, value: v.Value][]> = {
  delay: [
    ['jitter', time],
    ['delay correlation', percent],
  ],
  ...Object.fromEntries(
    words('loss duplicate reorder corrupt').map((name) => [name, [[`${name} correlation`, percent]]]),
  ),
};

const all = (names: string, value: v.Value) => Object.fromEntries(words(names).map((name) => [name, { value }]));

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    parent: { value: classId },
    ...all('rate peakrate maxrate low_rate_threshold', rate),
    ...all('burst minburst mtu limit flow_limit quantum initial_quantum memory_limit', size),
    ...all('lat delay target interval ce_threshold perturb tupdate refill_delay timer_slack horizon rtt', time),
    default: { value: v.hexadecimal },
    r2q: { value: v.decimal },
    ...all('direct_packets_stat direct_qlen flows depth divisor buckets orphan_mask drop_batch', v.integer),
    ...all('bands alpha beta overhead mpu gap', v.integer),
    ...all('loss duplicate reorder corrupt', percent),
    ...all('bandwidth seed priomap', v.anyWord),
  },
  flags:
    words(`root ecn nopacing horizon_drop horizon_cap besteffort diffserv3 diffserv4 diffserv8 triple-isolate nat nonat
    wash nowash no-ack-filter ack-filter split-gso no-split-gso raw noatm atm ptm`),
};

/** Takes the numbers at the start of `rest`. A handle is none. */
function takeNumbers(rest: string[], most: number): string[] {
  const end = rest.findIndex((token) => !/^\d[^:]*$/.test(token));
  return rest.splice(0, Math.min(most, end < 0 ? rest.length : end));
}

function readNetem(key: string, rest: string[], entry: Entry): boolean {
  const [word, trailing] = [lookUp(grammar.words, key), lookUp(TRAILING, key)];
  if (!word || !trailing || entry[key]) return false;
  if (key === 'loss' && rest[0]?.toLowerCase() === 'random') rest.shift();
  const [first, ...others] = takeNumbers(rest, trailing.length + 1);
  if (first === undefined) return false;
  entry[key] = word.value(first);
  for (const [index, [name, value]] of trailing.entries()) if (others[index]) entry[name] = value(others[index]);
  return true;
}

function special(token: string, rest: string[], entry: Entry): boolean {
  const key = token.toLowerCase();
  if (entry.kind === 'netem' && readNetem(key === 'latency' ? 'delay' : key, rest, entry)) return true;
  if (/^[\da-f]+:$/.test(key)) entry.handle = classId(key);
  else if (key === 'priomap' && /^\d+$/.test(rest[0] ?? '')) entry.priomap = takeNumbers(rest, 16).join(' ');
  // These say nothing of the configuration: `refcnt` counts queues, and `tc` rules a line after `ingress`.
  else if (key === 'refcnt') takeNumbers(rest, 1);
  else return /^-+$/.test(key);
  return true;
}

function print(entry: Entry): string {
  const shown = { ...entry };
  for (const [key, trailing] of Object.entries(TRAILING)) {
    shown[key] = [entry[key], ...trailing.map(([name]) => entry[name])].filter(Boolean).join(' ');
  }
  return [entry.kind, entry.handle, ...printWords(grammar, shown)].filter(Boolean).join(' ');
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
  print,
  key: 'kind',
  fallbacks: {},
  strict: [],
  automatic: (entry) => entry.handle === '0:',
};
