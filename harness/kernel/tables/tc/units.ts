import { InputError } from '../../../support/errors.ts';
import { lookUp, words } from '../../../support/text.ts';
import type { Value } from '../../values.ts';

type Units = Record<string, number>;

const [KB, MB, GB] = [1024, 1024 ** 2, 1024 ** 3];

const spelled = (names: string, factor: number): Units =>
  Object.fromEntries(words(names).map((name) => [name, factor]));

/** `bps` is bytes a second. */
const RATE_UNITS: Units = Object.fromEntries(
  ['', 'k', 'm', 'g', 't'].flatMap((prefix, power) =>
    Object.entries({ bit: 1, bps: 8 }).flatMap(([unit, bits]) => [
      [`${prefix}${unit}`, bits * 1000 ** power],
      ...(prefix ? [[`${prefix}i${unit}`, bits * 1024 ** power]] : []),
    ]),
  ),
);

const SIZE_UNITS: Units = {
  b: 1,
  k: KB,
  kb: KB,
  m: MB,
  mb: MB,
  g: GB,
  gb: GB,
  kbit: KB / 8,
  mbit: MB / 8,
  gbit: GB / 8,
};

const TIME_UNITS: Units = {
  ...spelled('ns nsec nsecs', 1e-3),
  ...spelled('us usec usecs', 1),
  ...spelled('ms msec msecs', 1e3),
  ...spelled('s sec secs', 1e6),
};

export const digits = (count: number, number: number): number => Number(number.toPrecision(count));

/** A number as `strtod` reads it, times its unit. `bare` is the factor of a number with none, if it may have none. */
function amount(text: string, wanted: string, units: Units, bare?: number, most = Number.MAX_SAFE_INTEGER): number {
  const [, number, unit] = /^(0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)([a-z%]*)$/.exec(text.toLowerCase()) ?? [];
  const factor = unit ? lookUp(units, unit) : Number(number) === 0 ? 1 : bare;
  const result = digits(15, Number(number) * (factor ?? Number.NaN));
  if (!(result <= most)) throw new InputError(`"${text}" is not ${wanted}`);
  return result;
}

export const rate: Value = (text) => `${Math.floor(amount(text, 'a rate such as 1Mbit', RATE_UNITS, 1))}bit`;

export const size: Value = (text) => String(Math.floor(amount(text, 'a size such as 4Kb', SIZE_UNITS, 1, 2 ** 32)));

/** A time in microseconds. `bare` is how many of them a number with no unit counts, if it may have none. */
export const time =
  (bare?: number): Value =>
  (text) =>
    `${Number(amount(text, 'a time with a unit, such as 5ms', TIME_UNITS, bare).toFixed(3))}us`;

export const percent: Value = (text) => `${amount(text, 'a percentage such as 0.5%', { '%': 1 }, 1, 100)}%`;

export const probability: Value = (text) => String(amount(text, 'a probability from 0 to 1', {}, 1, 1));

/** Writes a value in the largest of `units` that loses nothing. */
const inUnits =
  (units: Units): Value =>
  (value) => {
    const number = Number.parseFloat(value);
    const [name, factor] = Object.entries(units).find(([, each]) => number > 0 && number % each === 0) ?? [];
    return factor ? `${number / factor}${name}` : value;
  };

export const showRate = inUnits({ Tbit: 1e12, Gbit: 1e9, Mbit: 1e6, Kbit: 1e3 });
export const showSize = inUnits({ Mb: MB, Kb: KB, b: 1 });
export const showTime = inUnits({ s: 1e6, ms: 1e3 });

/** The kernel holds whole bytes a second, and `tc` cuts the rate off after at most six digits. */
export function printedRate(bits: number): number {
  const held = bits - (bits % 8);
  let step = 1;
  while (held / step >= 1e6) step *= 1000;
  return held - (held % step);
}

/** `tc` prints a size that is near a whole number of Mb or Kb as that number. */
export function printedSize(bytes: number): number {
  const snap = (unit: number, reach: number) => {
    const whole = Math.round(bytes / unit);
    return bytes >= unit && Math.abs(whole * unit - bytes) < reach ? digits(6, whole) * unit : undefined;
  };
  return snap(MB, 1024) ?? snap(KB, 16) ?? Math.floor(bytes);
}

export const printedTime = (microseconds: number): number => digits(3, microseconds);
