import type { KernelTime } from '../../sandbox/sandbox.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { progress } from '../../support/host/processes.ts';
import { type Clock, describeBusy, QUIET_FOR_DHCP_MS, QUIET_MS, type Sample } from './clock.ts';
import type { OwnTimers } from './configured-timers.ts';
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
  /** Why it was given up. */
  trouble?: Problem;
}

/** One wait for the tables to stay the same, from its first sample. */
export class QuietWait {
  /** On networkd's clock. */
  readonly #start: number;
  #quietSince: number;
  #quietMs = QUIET_MS;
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
    readonly afterStep: boolean,
  ) {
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

  async #kernelWait(): Promise<Partial<KernelWait> | undefined> {
    const { kernel } = this.sample;
    if (!kernel) return undefined;
    if (!this.#waits || this.#waits.length > 0 || kernel === 'working') {
      const waited = await this.#waited();
      const isOn = ({ graceMs = Number.POSITIVE_INFINITY }) => waited < graceMs;
      this.#waits = kernelWaits(await this.#look()).filter(isOn);
    }
    return this.#waits[0] ?? (kernel === 'working' ? { text: 'the kernel is still at work' } : undefined);
  }

  /** The time is up. This gives the result, or `longer` if the tables show a reason to go on, or else what stirred. */
  async #conclude(): Promise<Quiet | 'longer' | { busy: string }> {
    const { sample } = this;
    const { timers, clock } = this.watched;
    const snapshot = await this.#look();
    if (snapshot.gone.length > 0) return { snapshot, whole: false };
    if (snapshot.anyAsking && this.afterStep && this.#quietMs < QUIET_FOR_DHCP_MS) {
      this.#quietMs = QUIET_FOR_DHCP_MS;
      return 'longer';
    }
    if (timers.limit < this.#end && timers.makeRoom(snapshot)) return 'longer';
    // The tables that were read must be those that stayed the same.
    if ((snapshot.still || sample.looping) && (sample.snapshot || (await clock.sample()).digest === sample.digest))
      return { snapshot, whole: Math.max(sample.due, timers.limit) >= this.#quietSince + QUIET_MS };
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

      if (wait && sample.kernel === 'unsure') await this.#pause();
      const interval = { until: this.#until, digest: sample.digest, slowly: timers.limit < this.#end };
      this.sample = await clock.sample(wait ? undefined : interval);
      timers.observe(this.sample, !wait);
      if (this.sample.digest === sample.digest) continue;
      [this.#quietSince, this.#changed] = [this.sample.now, performance.now()];
      [this.#waits, this.#waitingSince] = [undefined, undefined];
    }
  }
}
