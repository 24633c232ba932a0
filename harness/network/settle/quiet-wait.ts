import type { KernelTime } from '../../sandbox/sandbox.ts';
import type { Scenario, Step } from '../../scenario/scenario.ts';
import { progress } from '../../support/host/processes.ts';
import { type Clock, describeBusy, QUIET_AFTER_WAIT_MS, QUIET_FOR_DHCP_MS, QUIET_MS, type Sample } from './clock.ts';
import { isAtWork, type OwnTimers } from './configured-timers.ts';
import { type KernelWait, kernelWaits } from './kernel-waits.ts';
import type { Observer, Snapshot } from './observer.ts';
import { linkLabel, type Problem } from './problems.ts';

/** The tables may go on changing for so much of networkd's time, beyond the scenario's `timeout`. */
const CHANGING_MS = 120_000;

/** Real time between two notices of what a settling is waiting for. */
const NOTICE_MS = 10_000;

export interface Watched {
  clock: Clock;
  observer: Observer;
  timers: OwnTimers;
  scenario: Scenario;
  time: KernelTime;
}

export interface Quiet {
  snapshot: Snapshot;
  /** All of the quiet time went by. */
  whole: boolean;
  digest?: string;
  /** Why it was given up. */
  trouble?: Problem;
}

/** One wait for the tables to stay the same, from its first sample. */
export class QuietWait {
  /** On networkd's clock. */
  readonly #start: number;
  #quietSince: number;
  #quietMs: number;
  /** In real time: the last change of the tables, the last rest, and the last notice. */
  #changed = performance.now();
  #rested = this.#changed;
  #noticed = this.#changed;
  /** On the kernel's clock: when it was first found at work on these tables. */
  #waitingSince: number | undefined;
  /** What the kernel was last found to have in hand. Undefined once the tables have changed. */
  #waits: KernelWait[] | undefined;

  constructor(
    readonly watched: Watched,
    private sample: Sample,
    /** The step that came before it, and how the last wait ended. */
    readonly after: { step?: Step['kind'] | undefined; last?: Quiet | undefined },
  ) {
    this.#quietMs = after.step === 'wait' ? QUIET_AFTER_WAIT_MS : QUIET_MS;
    this.#start = this.#quietSince = sample.now;
  }

  get #end(): number {
    return this.#quietSince + this.#quietMs;
  }

  get #until(): number {
    return Math.min(this.#end, this.watched.timers.limit);
  }

  async #look(): Promise<Snapshot> {
    return this.sample.snapshot ?? this.watched.observer.look();
  }

  async #waited(): Promise<number> {
    const now = await this.watched.time.now();
    this.#waitingSince ??= now;
    return now - this.#waitingSince;
  }

  /** The pauses grow with the wait. In virtual time, looking costs more than pausing does. */
  async #pause(): Promise<void> {
    const [{ time }, waited] = [this.watched, await this.#waited()];
    await time.pass(time.virtual ? Math.min(8000, 500 + waited / 2) : Math.min(1000, 100 + waited / 8));
  }

  async #waitsIn(snapshot: Snapshot): Promise<KernelWait[]> {
    const waits = kernelWaits(snapshot, this.watched.scenario, this.after.step);
    const waited = waits.length > 0 ? await this.#waited() : 0;
    return waits.filter(({ graceMs = Number.POSITIVE_INFINITY }) => waited < graceMs);
  }

  async #kernelWait(): Promise<Partial<KernelWait> | undefined> {
    const { kernel } = this.sample;
    if (this.#waits?.length || kernel === 'working' || (kernel && !this.#waits))
      this.#waits = await this.#waitsIn(await this.#look());
    return this.#waits?.[0] ?? (kernel === 'working' ? { text: 'the kernel is still at work' } : undefined);
  }

  /** The time is up. This gives the result, or `longer` if the tables show a reason to go on, or else what stirred. */
  async #conclude(): Promise<Quiet | 'longer' | { busy: string }> {
    const { sample } = this;
    const { timers, clock } = this.watched;
    const snapshot = await this.#look();
    if (snapshot.gone.length > 0) return { snapshot, whole: false };
    const { step, last } = this.after;
    const isAsItWas = step === 'wait' && sample.digest === last?.digest;
    const needed = snapshot.anyAsking && last ? QUIET_FOR_DHCP_MS : QUIET_MS;
    if (!isAsItWas && isAtWork(snapshot) && this.#quietMs < needed) {
      this.#quietMs = needed;
      return 'longer';
    }
    if (!isAsItWas && timers.limit < this.#end && timers.makeRoom(snapshot)) return 'longer';
    this.#waits = await this.#waitsIn(snapshot);
    if (this.#waits.length > 0) return 'longer';
    const passed = Math.max(sample.due, this.#until) - this.#quietSince;
    const whole = passed >= QUIET_MS || (isAsItWas && last.whole);
    // The tables that were read must be those that stayed the same.
    if ((snapshot.still || sample.looping) && (sample.snapshot || (await clock.sample()).digest === sample.digest))
      return { snapshot, whole, digest: sample.digest };
    const [daemon = '', state = ''] = [...snapshot.busy][0] ?? [];
    return { busy: describeBusy(daemon, state) };
  }

  /** Tells the user what takes so long, or gives it up. A daemon that loops is given up only if it changes the tables. */
  #mindTheTime(busy: string | undefined, wait: Partial<KernelWait> | undefined): Problem | undefined {
    const { timeoutMs, name } = this.watched.scenario;
    const { looping, slow } = this.sample;
    const real = performance.now();
    const [who, reason] = [linkLabel(wait ?? {}), busy ?? wait?.text ?? 'the tables keep changing'];
    if (!busy && !looping) this.#rested = real;
    if (!busy && !wait && !slow) this.#noticed = real;
    if (real - this.#noticed > NOTICE_MS) {
      this.#noticed = real;
      progress(`${name}: waiting for ${who}: ${slow ?? reason}`);
    }
    const restless = (busy ? real : this.#changed) > this.#rested + timeoutMs;
    if (!restless && this.#quietSince - this.#start <= timeoutMs + CHANGING_MS) return undefined;
    const text = `${who} did not settle in ${(timeoutMs + (restless ? 0 : CHANGING_MS)) / 1000} s: ${reason}`;
    return { kind: 'unsettled', text, link: wait?.link, fatal: true };
  }

  async keep(): Promise<Quiet> {
    const { clock, timers, observer } = this.watched;
    for (;;) {
      const { sample } = this;
      const wait = await this.#kernelWait();
      let busy = sample.looping ? undefined : sample.busy;
      if (wait || busy) this.#quietSince = sample.now;
      else if (sample.due > this.#until) {
        const outcome = await this.#conclude();
        if (outcome === 'longer') continue;
        if ('snapshot' in outcome) return outcome;
        busy = outcome.busy;
      }
      const trouble = this.#mindTheTime(busy, wait);
      if (trouble) return { snapshot: await observer.look(), whole: false, trouble };

      if (wait && sample.kernel !== 'working') await this.#pause();
      const interval = { until: this.#until, digest: sample.digest, slowly: timers.limit < this.#end };
      this.sample = await clock.sample(wait ? undefined : interval);
      timers.observe(this.sample, !wait);
      if (this.sample.digest === sample.digest) continue;
      [this.#quietSince, this.#changed] = [this.sample.now, performance.now()];
      [this.#waits, this.#waitingSince] = [undefined, undefined];
    }
  }
}
