import { machineFiles, peerFiles, type Scenario } from '../scenario/scenario.ts';
import { allSettings, type Setting, timespanOf } from '../scenario/units.ts';
import type { Pulse } from './pace.ts';

interface Timer {
  /** On networkd's clock. */
  begun: number;
  ends: number;
  lease: boolean;
  stamp: number;
  /** How much time settling had spent when it began. */
  spent: number;
}

/** The wait for a router takes 12 s, and probing for an IPv4 address less. A lease's renewal gives way to those. */
const LEAST_MS = 13_000;

/** networkd rounds its timers by this much, so one that ends this soon counts as over. */
const ROUNDING_MS = 250;

const lengthsOf = (settings: Setting[], keys: RegExp) =>
  settings.flatMap(({ key, value }) => (keys.test(key) && !/^[01]$/.test(value) && timespanOf(value)) || []);

/**
 * The timers that a scenario sets itself: lifetimes, lease times and `IgnoreCarrierLoss=` with a time. They are to run
 * out only in a `wait`, so one settling may spend no more than half of what is left of any.
 */
export class OwnTimers {
  readonly #timers = new Map<string, Timer>();
  readonly #carrierLoss: number[];
  /** Lifetimes that a peer advertises and the kernel never hears of. */
  readonly #unseen: number[];
  #lit: string[] = [];
  #peersAreNew = true;
  /** The time that settling has spent on quiet, and no `wait` has made up for. */
  #spent = 0;
  #now = 0;

  constructor(scenario: Scenario) {
    const theirs = allSettings(peerFiles(scenario));
    this.#carrierLoss = lengthsOf([...allSettings(machineFiles(scenario)), ...theirs], /^IgnoreCarrierLoss$/);
    this.#unseen = lengthsOf(theirs, /^(DNS|Domains?)LifetimeSec$/);
  }

  #begin(key: string, ms: number, lease = false, stamp = 0): void {
    this.#timers.set(key, { begun: this.#now, ends: this.#now + ms, lease, stamp, spent: this.#spent });
  }

  peerReplaced(): void {
    this.#peersAreNew = true;
  }

  /** `spent` tells that the time since the last pulse was spent on quiet. */
  observe({ now, countdowns, lit }: Pulse, spent: boolean): void {
    if (spent) this.#spent += now - this.#now;
    this.#now = now;
    const live = new Set(countdowns.map(({ key }) => `kernel ${key}`));
    for (const key of this.#timers.keys()) {
      const [kind, link = ''] = key.split(' ');
      if (kind === 'kernel' ? !live.has(key) : kind === 'carrier' && lit.includes(link)) this.#timers.delete(key);
    }
    for (const { key, leftMs, lease, stamp, slackMs } of countdowns) {
      const known = this.#timers.get(`kernel ${key}`);
      if (!known || Math.abs(stamp - known.stamp) > slackMs) this.#begin(`kernel ${key}`, leftMs, lease, stamp);
    }
    for (const link of this.#lit.filter((each) => !lit.includes(each)))
      for (const ms of this.#carrierLoss) this.#begin(`carrier ${link} ${ms}`, ms);
    if (this.#peersAreNew) for (const ms of this.#unseen) this.#begin(`peer ${ms}`, ms);
    [this.#lit, this.#peersAreNew] = [lit, false];
  }

  /** How much of one of the kernel's countdowns has gone on quiet. */
  spentOn(key: string): number {
    return Math.max(0, this.#spent - (this.#timers.get(`kernel ${key}`)?.spent ?? this.#spent));
  }

  /** How far the clock may go in a settling that began at `start`. */
  limit(start: number): number {
    let limit = Number.POSITIVE_INFINITY;
    for (const { begun, ends, lease } of this.#timers.values()) {
      const from = Math.max(start, begun);
      if (ends <= from + ROUNDING_MS) continue;
      const renewal = begun + 0.45 * (ends - begun);
      limit = Math.min(limit, (from + ends) / 2);
      if (lease && renewal > from) limit = Math.min(limit, Math.max((from + renewal) / 2, from + LEAST_MS));
    }
    return limit;
  }

  /** How much of a `wait` the timers that end in it, or soon after, have had already. */
  makeUp(waitMs: number): number {
    const soon = this.#now + waitMs + 60_000;
    const near = [...this.#timers.values()].filter(({ ends }) => ends > this.#now && ends < soon);
    const had = near.length > 0 ? Math.max(0, Math.min(waitMs, ...near.map(({ spent }) => this.#spent - spent))) : 0;
    this.#spent -= had;
    return had;
  }
}
