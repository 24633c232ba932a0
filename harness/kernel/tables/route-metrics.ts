import { InputError } from '../../support/errors.ts';
import { words } from '../../support/text.ts';
import type { Entry, Json, Word } from '../grammar.ts';
import * as v from '../values.ts';

const COUNTS = words('mtu window ssthresh cwnd advmss reordering hoplimit initcwnd initrwnd');
const SWITCHES = words('quickack fastopen_no_cookie');
const FEATURES = words('ecn tcp_usec_ts');

/** A time with no unit counts in the kernel's own, of which `perMs` make a millisecond. */
const TIMES = { rtt: 8, rttvar: 4, rto_min: 1 };

const time =
  (perMs: number): v.Value =>
  (text) => {
    const [, number, unit] = /^(\d*\.\d+|0x[\da-f]+|\d+)(m?s(?:ecs?)?)?$/.exec(text.toLowerCase()) ?? [];
    if (!number) throw new InputError(`"${text}" is not a time such as 200ms or 1.5s`);
    const count = Number(number.includes('.') ? number : v.unsigned(number)) * (unit?.startsWith('s') ? 1000 : 1);
    const rounded = Math.ceil(Number(count.toFixed(6)));
    return `${unit ? rounded : Math.floor(rounded / perMs)}ms`;
  };

/** The kernel does not list a metric that is 0. */
export const METRICS: Record<string, Word> = {
  ...Object.fromEntries(COUNTS.map((name) => [name, { value: v.unsigned, fallback: '0' }])),
  ...Object.fromEntries(SWITCHES.map((name) => [name, { value: v.atMost(1, v.integer), fallback: '0' }])),
  ...Object.fromEntries(Object.entries(TIMES).map(([name, perMs]) => [name, { value: time(perMs), fallback: '0ms' }])),
  congctl: { value: v.anyWord, json: 'congestion' },
  features: { value: (text) => text.split(' ').map(feature).sort().join(' ') },
};

const feature = v.oneOf("a route's feature", FEATURES.join(' '));

export const isLock = (name: string): boolean => name.endsWith(' lock');

/** Takes a metric's `lock` out of `rest`, and joins the list of `features` into one value. */
export function prepareMetric(name: string, rest: string[], entry: Entry): void {
  if (!Object.hasOwn(METRICS, name)) return;
  if (rest[0]?.toLowerCase() === 'lock') {
    entry[`${name} lock`] = true;
    rest.shift();
  }
  while (name === 'features' && FEATURES.includes(rest[1]?.toLowerCase() ?? ''))
    rest.unshift(rest.splice(0, 2).join(' '));
}

/** A row's metrics, as a line would have them. */
export function metricsIn(row: Json): Json {
  if (!Array.isArray(row.metrics)) return {};
  const metrics: Json = { ...row.metrics[0] };
  for (const name of Object.keys(TIMES)) if (name in metrics) metrics[name] = `${metrics[name]}ms`;
  return { ...metrics, features: FEATURES.filter((name) => name in metrics).join(' ') || undefined };
}

/** The locked metrics, with `lock` before each value. */
export const lockedMetrics = (entry: Entry): Entry =>
  Object.fromEntries(
    Object.keys(METRICS).flatMap((name) => (entry[`${name} lock`] ? [[name, `lock ${entry[name]}`]] : [])),
  );
