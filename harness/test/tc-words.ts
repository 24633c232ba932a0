import fc from 'fast-check';
import { words } from '../support/text.ts';

type Words = fc.Arbitrary<string>;

const one = (choices: string): Words => fc.constantFrom(...words(choices));
const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const decimal = (min: number, max: number): Words => between(min, max).map(String);

const inOrder = (...parts: (Words | string)[]): Words =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));

const maybe = (...parts: (Words | string)[]): Words => fc.noBias(fc.option(inOrder(...parts), { nil: '', freq: 4 }));

/** Most of these options, and of these groups of words at most one each. */
const some = (options: Record<string, Words>, ...groups: string[]): Words =>
  inOrder(...Object.entries(options).map((pair) => maybe(...pair)), ...groups.map((group) => maybe(one(group))));

const count = (min: number, max: number): Words =>
  fc.tuple(between(min, max), one('10 16 8')).map(([number, base]) => {
    return `${{ 16: '0x', 8: '0' }[base] ?? ''}${number.toString(Number(base))}`;
  });

/** An amount from `min` to `max`, in one of `units`. */
const measured = (units: Record<string, number>) => (min: number, max: number) =>
  fc
    .tuple(between(min, max), fc.constantFrom(...Object.entries(units)), between(2, 6))
    .map(([amount, [unit, factor], digits]) => `${Number((amount / factor).toPrecision(digits))}${unit}`);

const rate = measured({ '': 1, bit: 1, Kbit: 1e3, mbit: 1e6, Gbit: 1e9, kibit: 1024, bps: 8, MBps: 8e6 })(1e5, 2e9);
const size = measured({ '': 1, b: 1, k: 1024, Kb: 1024, mb: 1024 ** 2, kbit: 128 });
const span = measured({ us: 1, usec: 1, ms: 1e3, msecs: 1e3, s: 1e6 });
const time = fc.oneof(span(20, 2000), span(2000, 3e6));
const percent = measured({ '%': 1e4, '': 1e4 })(1, 9e5);
const probability = measured({ '': 1e6 })(100, 5e5);
const limit = count(10, 5000);
const bands = (length: number): Words => inOrder(...Array.from({ length }, () => decimal(0, 2)));

const codel = { limit, target: time, interval: time, ce_threshold: time };
const pie = { limit, target: time, tupdate: time, alpha: count(1, 32), beta: count(1, 32) };
const PIE_SWITCHES = ['ecn noecn', 'bytemode nobytemode', 'dq_rate_estimator no_dq_rate_estimator'];
const framing = { overhead: decimal(1, 60), mpu: decimal(1, 100), linklayer: one('ethernet atm adsl') };

/** What may follow each kind in `tc qdisc add`, on every version. */
export const QDISC_WORDS: Record<string, Words> = {
  ...Object.fromEntries(
    words('noqueue pfifo_fast mq multiq drr qfq ingress clsact').map((kind) => [kind, fc.constant('')]),
  ),
  pfifo: some({ limit: decimal(1, 9999) }),
  pfifo_head_drop: some({ limit: one('010 2k 77') }),
  bfifo: some({ limit: size(1000, 1e7) }),
  tbf: inOrder(
    'rate',
    rate,
    one('burst buffer maxburst'),
    size(5000, 1e5),
    fc.oneof(inOrder('latency', span(1e4, 5e5)), inOrder('limit', size(2000, 1e6))),
    maybe('peakrate 3Gbit', one('mtu minburst'), size(2000, 4000)),
    some(framing),
  ),
  htb: some({ default: one('10 0x1f ab 0'), r2q: one('5 010'), direct_qlen: decimal(1, 999) }),
  netem: inOrder(
    one('delay latency'),
    time,
    maybe(span(20, 1e5), maybe(percent)),
    fc.oneof(
      inOrder(one('loss drop'), maybe('random'), percent, maybe(percent), maybe('ecn')),
      inOrder('loss', one('state gemodel'), percent, maybe(percent, percent, percent)),
    ),
    maybe('reorder', percent, maybe(percent), maybe('gap', count(1, 20))),
    maybe('rate', rate, maybe(one('-4 14'), maybe('48 5'))),
    maybe('slot', span(100, 900), maybe(span(2000, 9000)), some({ packets: count(1, 50), bytes: size(2000, 9000) })),
    some({ limit: decimal(1, 9999), corrupt: inOrder(percent, maybe(percent)), duplicate: percent }),
  ),
  codel: some(codel, 'ecn noecn'),
  fq_codel: some(
    { ...codel, flows: count(1, 256), quantum: count(1, 3000), memory_limit: size(1e5, 1e8), drop_batch: count(1, 99) },
    'ecn noecn',
  ),
  pie: some(pie, ...PIE_SWITCHES),
  fq_pie: some(
    { ...pie, flows: count(1, 256), quantum: size(500, 9000), memory_limit: size(1e5, 1e8), ecn_prob: count(1, 99) },
    ...PIE_SWITCHES,
  ),
  fq: some(
    {
      limit,
      flow_limit: limit,
      buckets: count(4, 2000),
      orphan_mask: count(1, 4095),
      quantum: count(500, 9000),
      initial_quantum: count(500, 90000),
      maxrate: rate,
      low_rate_threshold: rate,
      refill_delay: time,
      ce_threshold: time,
      timer_slack: span(1, 900),
      horizon: time,
    },
    'pacing nopacing',
    'horizon_drop horizon_cap',
  ),
  hhf: some({
    limit,
    quantum: count(500, 9000),
    hh_limit: count(10, 2048),
    reset_timeout: time,
    admit_bytes: count(1000, 1e6),
    evict_timeout: time,
    non_hh_weight: count(1, 9),
  }),
  sfb: some({
    rehash: count(100, 9e5),
    db: count(100, 9e4),
    limit,
    max: count(30, 90),
    target: count(5, 25),
    increment: probability,
    decrement: probability,
    penalty_rate: count(1, 99),
    penalty_burst: count(1, 99),
  }),
  sfq: some(
    {
      limit: count(10, 120),
      quantum: size(500, 9000),
      perturb: count(0, 99),
      divisor: one('256 0x400'),
      flows: count(128, 500),
      depth: count(10, 120),
    },
    'headdrop',
  ),
  ets: inOrder(
    'bands 5',
    some({ strict: decimal(0, 2), quanta: inOrder(decimal(1, 9000), decimal(1, 9000)), priomap: bands(4) }),
  ),
  prio: some({ bands: decimal(3, 8), priomap: bands(16) }),
  gred: inOrder(
    'setup',
    one('vqs DPs'),
    decimal(4, 16),
    'default',
    decimal(0, 3),
    some({ limit: size(1e4, 1e6) }, 'grio', 'ecn', 'harddrop'),
  ),
  cake: some(
    { bandwidth: rate, memlimit: size(1e5, 1e8), fwmark: count(0, 255) },
    'autorate-ingress',
    'besteffort precedence diffserv diffserv3 diffserv4 diffserv8',
    'flowblind srchost dsthost hosts flows dual-srchost dual-dsthost triple-isolate',
    'nat nonat',
    'wash nowash',
    'ingress egress',
    'no-ack-filter ack-filter ack-filter-aggressive',
    'split-gso no-split-gso',
    'datacentre lan metro regional internet oceanic satellite interplanetary',
    'raw conservative ipoa-vcmux ipoa-llcsnap bridged-vcmux bridged-llcsnap pppoa-vcmux pppoa-llc pppoe-vcmux pppoe-llcsnap pppoe-ptm bridged-ptm ethernet docsis',
    'ether-vlan',
    'atm ptm noatm',
  ),
};

/** What may follow each kind in `tc class add`. */
export const CLASS_WORDS: Record<string, Words> = {
  htb: inOrder(
    'rate',
    rate,
    some({
      ceil: rate,
      burst: size(2000, 1e6),
      cburst: size(2000, 1e6),
      prio: decimal(0, 7),
      quantum: decimal(1000, 60000),
      ...framing,
    }),
  ),
  drr: some({ quantum: size(500, 90000) }),
  qfq: some({ weight: decimal(1, 100), maxpkt: decimal(600, 9000) }),
};
