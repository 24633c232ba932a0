import { words } from '../../../support/text.ts';
import type { Entry } from '../../grammar.ts';
import * as v from '../../values.ts';
import { cake } from './cake.ts';
import { gred } from './gred.ts';
import { netem } from './netem.ts';
import * as o from './option.ts';
import { htb, htbClass, tbf } from './shapers.ts';
import * as u from './units.ts';

const alike = (names: string, options: o.Options = {}): Record<string, o.Kind> =>
  Object.fromEntries(words(names).map((name) => [name, { options }]));

const ecn = o.choice('ecn', 'noecn');

/** CoDel counts in units of 1024 ns. */
const codelTimes = o.each('target ce_threshold interval', o.timeOf(u.time(1), 2));

const pie: o.Options = {
  limit: o.packets,
  target: o.timeOf(u.time(1), 1),
  tupdate: o.tickTime,
  ...o.each('alpha beta', o.count),
  ...ecn,
  ...o.choice('bytemode', 'nobytemode'),
  ...o.choice('dq_rate_estimator', 'no_dq_rate_estimator'),
};

const byte: v.Value = (text) => v.hex(v.atMost(255, v.integer)(text));

const fqCodel: o.Options = {
  limit: o.packets,
  flows: o.count,
  // The kernel raises a smaller one.
  quantum: { value: (text) => String(Math.max(256, Number(o.countedSize.value?.(text)))) },
  ...codelTimes,
  ce_threshold_selector: { value: (text) => text.split('/').map(byte).join('/'), fallback: '0x0/0x0' },
  memory_limit: o.size,
  ...ecn,
  drop_batch: o.count,
};

const fq: o.Options = {
  ...o.each('limit flow_limit', o.packets),
  // `tc` rounds it up to a power of two.
  buckets: { ...o.count, same: (wanted, found) => 2 ** Math.ceil(Math.log2(Number(wanted))) === Number(found) },
  orphan_mask: o.count,
  ...o.choice('nopacing', 'pacing'),
  bands: o.decimal,
  priomap: o.list(16),
  weights: o.list(3),
  ...o.each('quantum initial_quantum', o.countedSize),
  maxrate: o.rate,
  low_rate_threshold: o.orZero(o.rate),
  refill_delay: o.tickTime,
  ce_threshold: o.time,
  timer_slack: o.timeOf(u.time(1e-3)),
  horizon: o.time,
  ...o.choice('horizon_drop horizon_cap'),
  offload_horizon: o.orZero(o.time),
};

/** A time that `tc` reads as a whole number of `unit` microseconds, and prints with its unit. */
const counted =
  (unit: number): v.Value =>
  (text) =>
    u.time(unit)(/^\d+$/.test(text) ? v.integer(text) : text);

const sfb: o.Options = {
  ...o.each('rehash db', { ...o.tickTime, value: counted(1e3) }),
  ...o.each('limit max target', o.packets),
  ...o.each('increment decrement', o.fraction(u.probability, 1 / 0xffff)),
  ...o.each('penalty_rate penalty_burst', o.packets),
};

/** The kernel cuts sfq's limit to what its flows can hold, and then its flows to the limit. */
const cutTo = (option: o.Option, most: (entry: Entry) => number): o.Option => ({
  ...option,
  same: (wanted, found, entry) => Math.min(Number(wanted), most(entry)) === Number(found),
});

const sfq: o.Options = {
  limit: cutTo(o.packets, ({ depth, flows }) => Number(depth) * Number(flows)),
  quantum: o.size,
  depth: o.count,
  headdrop: {},
  flows: cutTo(o.detail(o.count), ({ limit }) => Number(limit)),
  divisor: o.count,
  perturb: o.orZero({ value: counted(1e6), show: (value) => `${o.numberOf(value) / 1e6}sec` }),
  ewma: o.count,
  ...o.each('min max', o.countedSize),
  probability: o.probability,
  ...o.each('ecn harddrop', { hidden: (entry) => !entry.min }),
};

const red: o.Options = {
  ...o.each('limit min max', o.size),
  ...o.flags('ecn harddrop nodrop'),
  adaptive: { aliases: ['adaptative'] },
  ...o.each('ewma Scell_log', o.detail(o.count)),
  probability: o.detail(o.probability),
};

/** Some kernels raise a quantum to 256. */
const quanta: o.Option = {
  ...o.list(16),
  same: (wanted, found) =>
    words(wanted).every((each, band) => [each, String(Math.max(256, Number(each)))].includes(words(found)[band] ?? '')),
};

/** The bands in use, and after a slash the most that there can be. */
const multiqBands: o.Option = {
  value: (text) => text.split('/').map(v.decimal).join('/'),
  same: (wanted, found) => found.startsWith(`${wanted}/`),
};

export const QDISCS: Record<string, o.Kind> = {
  ...alike('noqueue noop mq mqprio drr qfq teql0 teql1 ingress clsact'),
  ...alike('pfifo pfifo_head_drop', { limit: o.sizedPackets }),
  ...alike('pfifo_fast prio', { bands: o.decimal, priomap: o.list(16) }),
  bfifo: { options: { limit: o.size } },
  multiq: { options: { bands: multiqBands } },
  ets: { options: { bands: o.decimal, strict: o.orZero(o.decimal), quanta, priomap: o.list(16) } },
  hfsc: { options: { default: o.orZero({ value: v.hexadecimal }) } },
  codel: { options: { limit: o.packets, ...codelTimes, ...ecn } },
  fq_codel: { options: fqCodel },
  fq: { options: fq, unseen: 'defrate' },
  pie: { options: pie },
  fq_pie: { options: { ...pie, ...o.each('flows ecn_prob', o.count), ...o.each('quantum memory_limit', o.size) } },
  hhf: {
    options: {
      limit: o.packets,
      ...o.each('quantum admit_bytes', o.countedSize),
      ...o.each('hh_limit non_hh_weight', o.count),
      ...o.each('reset_timeout evict_timeout', o.tickTime),
    },
  },
  sfb: { options: sfb },
  sfq: { options: sfq, unseen: 'redflowlimit avpkt burst' },
  red: { options: red, unseen: 'avpkt burst bandwidth' },
  tbf,
  htb,
  netem,
  cake,
  gred,
};

/** The kinds whose classes are added one by one. The others get theirs with the qdisc. */
export const ADDED_CLASSES: Record<string, o.Kind> = {
  htb: htbClass,
  drr: { options: { quantum: o.size } },
  qfq: { options: o.each('weight maxpkt', o.decimal) },
  hfsc: { options: {} },
};

/** The classes that stand for flows, as of sfq, fq_codel and cake, come and go with traffic and are left out. */
export const CLASSES: Record<string, o.Kind> = {
  ...ADDED_CLASSES,
  ets: { options: { quantum: o.decimal } },
  ...alike('mq mqprio multiq prio tbf netem red sfb'),
};
