import type { KernelTime } from '../../sandbox/sandbox.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { progress } from '../../support/host/processes.ts';
import { describeBusy, type Pace, type Pulse, QUIET_FOR_DHCP_MS, QUIET_MS } from './clock.ts';
import type { OwnTimers } from './configured-timers.ts';
import { type KernelWait, kernelWaits } from './kernel-waits.ts';
import type { Observer, Snapshot } from './observer.ts';
import { type Problem, whose } from './problems.ts';

/** The tables may go on changing for so much of networkd's time, beyond the scenario's `timeout`. */
const CHANGING_MS = 120_000;

/** Real time between two notices of what a settling is waiting for. */
const NOTICE_MS = 10_000;

export interface Watched {
  pace: Pace;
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

/** One wait for the tables to stay the same, from its first pulse. */
export class Vigil {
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
    private pulse: Pulse,
    readonly afterStep: boolean,
  ) {
    this.#start = this.#quietSince = pulse.now;
  }

  get #end(): number {
    return this.#quietSince + this.#quietMs;
  }

  get #until(): number {
    return Math.min(this.#end, this.watched.timers.limit);
  }

  async #look(): Promise<Snapshot> {
    return this.pulse.snapshot ?? this.watched.observer.look();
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
    const { kernel } = this.pulse;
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
    const { pulse } = this;
    const { timers, pace } = this.watched;
    const snapshot = await this.#look();
    if (snapshot.gone.length > 0) return { snapshot, whole: false };
    if (snapshot.anyAsking && this.afterStep && this.#quietMs < QUIET_FOR_DHCP_MS) {
      this.#quietMs = QUIET_FOR_DHCP_MS;
      return 'longer';
    }
    if (timers.limit < this.#end && timers.makeRoom(snapshot)) return 'longer';
    // The tables that were read must be those that stayed the same.
    if ((snapshot.still || pulse.looping) && (pulse.snapshot || (await pace.pulse()).digest === pulse.digest))
      return { snapshot, whole: Math.max(pulse.due, timers.limit) >= this.#quietSince + QUIET_MS };
    const [daemon = '', state = ''] = [...snapshot.busy][0] ?? [];
    return { busy: describeBusy(daemon, state) };
  }

  /** Tells the user what takes so long, or gives it up. A daemon that loops is given up only if it changes the tables. */
  #mindTheTime(busy: string | undefined, wait: Partial<KernelWait> | undefined): Problem | undefined {
    const { timeoutMs, name } = this.watched.scenario;
    const { looping, slow } = this.pulse;
    const real = performance.now();
    const [who, reason] = [whose(wait ?? {}), busy ?? wait?.text ?? 'the tables keep changing'];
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
    const { pace, timers, observer } = this.watched;
    for (;;) {
      const { pulse } = this;
      const wait = await this.#kernelWait();
      let busy = pulse.looping ? undefined : pulse.busy;
      if (wait || busy) this.#quietSince = pulse.now;
      else if (pulse.due > this.#until) {
        const outcome = await this.#conclude();
        if (outcome === 'longer') continue;
        if ('snapshot' in outcome) return outcome;
        busy = outcome.busy;
      }
      const trouble = this.#mindTheTime(busy, wait);
      if (trouble) return { snapshot: await observer.look(), whole: false, trouble };

      if (wait && pulse.kernel === 'unsure') await this.#pause();
      const stretch = { until: this.#until, digest: pulse.digest, slowly: timers.limit < this.#end };
      this.pulse = await pace.pulse(wait ? undefined : stretch);
      timers.observe(this.pulse, !wait);
      if (this.pulse.digest === pulse.digest) continue;
      [this.#quietSince, this.#changed] = [this.pulse.now, performance.now()];
      [this.#waits, this.#waitingSince] = [undefined, undefined];
    }
  }
}
