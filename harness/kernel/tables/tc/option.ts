import { words } from '../../../support/text.ts';
import type { Entry } from '../../grammar.ts';
import * as v from '../../values.ts';
import * as u from './units.ts';

/** One word of a kind of qdisc or class. */
export interface Option {
  /** Reads its value. A word without this stands alone. */
  value?: v.Value;
  /** How many numbers may follow it, if it takes a list. */
  list?: number;
  aliases?: string[];
  /** Words that it rules out. */
  rivals?: string[];
  /** What holds when `tc` prints neither it nor a rival. */
  fallback?: string | true;
  /** Whether the entry has it only because it is read with more detail than plain `tc` prints. */
  detail?(entry: Entry): boolean;
  /** Whether `tc` keeps quiet about it for this entry, whatever its value. */
  hidden?(entry: Entry): boolean;
  /** Whether an entry made with `wanted` is printed with `found`, where the two are not equal. */
  same?(wanted: string, found: string, entry: Entry, absent: boolean): boolean;
  /** What is printed before its value, if not its name. */
  label?: string;
  show?: v.Value;
}

export type Options = Record<string, Option>;

export interface Kind {
  /** In the order that `tc` prints them. */
  options: Options;
  /** Words of `tc ... add` that leave nothing to be read back. */
  unseen?: string;
  /** Rewrites the words after the kind so that each value follows the name of its option. */
  respell?(tokens: string[]): string[];
  /** Has the last say on the printed options. */
  tidy?(printed: string, entry: Entry): string;
}

export const numberOf = (value: Entry[string]): number => Number.parseFloat(String(value ?? 0));

/** Whether some amount from `low` to `high` is printed as `found`. The margin lets a tie round either way. */
export const printsAs = (printed: (amount: number) => number, low: number, high: number, found: string): boolean =>
  printed(low * (1 - 1e-12)) <= numberOf(found) && numberOf(found) <= printed(high * (1 + 1e-12));

export const each = (names: string, option: Option): Options =>
  Object.fromEntries(words(names).map((name) => [name, option]));

export const flags = (names: string): Options => each(names, {});

/** Words of which one holds. `silent` is the one that `tc` does not always print. */
export function choice(names: string, silent?: string): Options {
  const all = [...words(names), ...(silent ? [silent] : [])];
  const option = (name: string): Option => ({
    rivals: all.filter((other) => other !== name),
    ...(name === silent && { fallback: true }),
  });
  return Object.fromEntries(all.map((name) => [name, option(name)]));
}

/** An option that `tc` leaves out when it is zero. */
export const orZero = (option: Option): Option => ({ ...option, fallback: option.value?.('0') ?? '0' });

export const detail = (option: Option): Option => ({ ...option, detail: () => true });

const unsigned = v.atMost(2 ** 32 - 1, v.integer);

export const count: Option = { value: unsigned };
export const decimal: Option = { value: v.decimal };
export const packets: Option = { value: (text) => unsigned(text.replace(/(?<=\d)p(ps)?$/i, '')) };

/** A number of packets that `tc` reads as it reads a size. */
export const sizedPackets: Option = { value: (text) => u.size(text.replace(/(?<=\d)p$/i, '')) };

export const rate: Option = {
  value: u.rate,
  show: u.showRate,
  same: (wanted, found) => u.printedRate(numberOf(wanted)) === numberOf(found),
};

export const size: Option = {
  value: u.size,
  show: u.showSize,
  same: (wanted, found) => u.printedSize(numberOf(wanted)) === numberOf(found),
};

/** Read as a plain number, in which a leading 0 is octal, but printed as a size. */
export const countedSize: Option = { ...size, value: (text) => (/^\d+$/.test(text) ? unsigned(text) : u.size(text)) };

/** A time, of which the kernel's own unit may lose up to `loss` microseconds. */
export const timeOf = (value: v.Value, loss = 0): Option => ({
  value,
  show: u.showTime,
  same(wanted, found) {
    const given = numberOf(wanted);
    return printsAs(u.printedTime, Math.max(0, (given < 1 ? given : Math.floor(given)) - loss), given, found);
  },
});

export const time = timeOf(u.time(1));

/** The kernel rounds these up to its tick, which `tc` does not tell. Under `absent` the rarer ticks count too. */
export const tickTime: Option = {
  ...time,
  same: (wanted, found, _entry, absent) =>
    (absent ? [1000, 300, 250, 100] : [1000, 250]).some((hertz) => {
      const held = (Math.ceil((numberOf(wanted) * hertz) / 1e6) * 1e6) / hertz;
      return printsAs(u.printedTime, held, held, found);
    }),
};

/** A fraction that the kernel holds in whole `step`s, and that `tc` prints to six digits. */
export const fraction = (value: v.Value, step: number): Option => ({
  value,
  same(wanted, found) {
    const steps = numberOf(wanted) / step;
    return printsAs((held) => u.digits(6, held), Math.floor(steps) * step, Math.round(steps) * step, found);
  },
});

export const probability = fraction(u.probability, 2 ** -32);

/** Numbers, of which those that are left out at the end match anything. */
export const list = (most: number): Option => ({
  value: v.decimal,
  list: most,
  same: (wanted, found) => found.startsWith(`${wanted} `),
});
