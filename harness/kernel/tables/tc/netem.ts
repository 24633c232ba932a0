import { InputError } from '../../../support/errors.ts';
import { lookUp, words } from '../../../support/text.ts';
import * as v from '../../values.ts';
import * as o from './option.ts';
import * as u from './units.ts';

const percent = o.fraction(u.percent, 100 / (2 ** 32 - 1));

/** A number with no unit is microseconds, as it is up to iproute2 6.1. */
const delay = o.timeOf(u.time(1), 1);

const slotTime = o.timeOf(u.time(1e-3));

/** The kernel takes a slot's limit of 0 as no limit. */
const slotLimit = (value: v.Value): o.Option => ({ value: (text) => value(text).replace(/^0$/, String(2 ** 31 - 1)) });

const unnamed = (option: o.Option): o.Option => ({ ...o.orZero(option), label: '' });

const CORRELATED = words('loss duplicate reorder corrupt');

/** The options that take the numbers after a word, in order. */
const POSITIONS: Record<string, string[]> = {
  delay: ['delay', 'jitter', 'delay correlation'],
  ...Object.fromEntries(CORRELATED.map((name) => [name, [name, `${name} correlation`]])),
  'loss random': ['loss', 'loss correlation'],
  'loss state': words('p13 p31 p32 p23 p14'),
  'loss gemodel': words('p r 1-h 1-k'),
  rate: words('rate packetoverhead cellsize celloverhead'),
  slot: ['slot', 'slot maximum'],
  'slot distribution': ['slot distribution', 'slot jitter'],
};

const isNumber = (token = '') => /^-?[\d.][^:]*$/.test(token) && !/^1-[hk]$/i.test(token);

function respell(tokens: string[]): string[] {
  const named: string[] = [];
  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    let key = token.toLowerCase();
    key = lookUp({ latency: 'delay', drop: 'loss' }, key) ?? key;
    if (lookUp(POSITIONS, `${key} ${tokens[0]?.toLowerCase()}`)) key += ` ${tokens.shift()?.toLowerCase()}`;
    const names = lookUp(POSITIONS, key);
    if (!names) named.push(token, ...(key === 'dev' ? tokens.splice(0, 1) : []));
    else if (isNumber(tokens[0])) {
      for (const name of names) if (isNumber(tokens[0])) named.push(name, ...tokens.splice(0, 1));
    } else if (key === 'slot distribution') {
      throw new InputError('the kernel does not report which distribution a slot has, so give only its two times');
    } else if (!key.includes(' ') || !names.includes(tokens[0] ?? '')) {
      throw new InputError(`"${key}" needs a number after it`);
    }
  }
  return named;
}

const correlated = (name: string): o.Options => ({
  [name]: o.orZero(percent),
  [`${name} correlation`]: { ...unnamed(percent), hidden: (entry) => !entry[name] },
});

export const netem: o.Kind = {
  options: {
    limit: o.sizedPackets,
    delay: o.orZero(delay),
    jitter: { ...unnamed(delay), hidden: (entry) => !entry.delay },
    'delay correlation': { ...unnamed(percent), hidden: (entry) => !entry.jitter },
    ...Object.assign({}, ...CORRELATED.map(correlated)),
    p13: { ...percent, label: 'loss state p13' },
    ...o.each('p31 p32 p23 p14', percent),
    p: { ...percent, label: 'loss gemodel p' },
    ...o.each('r 1-h 1-k', percent),
    rate: o.orZero(o.rate),
    ...o.each('packetoverhead cellsize celloverhead', o.orZero({ value: v.integer })),
    slot: slotTime,
    'slot maximum': unnamed(slotTime),
    'slot distribution': slotTime,
    'slot jitter': unnamed(slotTime),
    packets: slotLimit(v.integer),
    bytes: slotLimit(u.size),
    seed: o.decimal,
    ecn: {},
    gap: o.orZero(o.count),
  },
  unseen: 'distribution',
  respell,
};
