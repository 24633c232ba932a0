import type { KernelTime, Need } from '../../sandbox/sandbox.ts';
import type { Files } from '../../scenario/files.ts';
import type { Scenario, Step } from '../../scenario/scenario.ts';
import { MachineError } from '../../support/errors.ts';
import { progress } from '../../support/host/processes.ts';
import { type Clock, QUIET_MS } from './clock.ts';
import { OwnTimers } from './configured-timers.ts';
import { kernelWaits } from './kernel-waits.ts';
import { ClockNotPreloaded } from './moved-clock.ts';
import type { Observer, Snapshot } from './observer.ts';
import { crashOf, failedLinks, type Problem, stuckLinks, type Waiting, waitingLinks } from './problems.ts';
import { type Quiet, QuietWait } from './quiet-wait.ts';
import { RealClock, withCountdownsRestored } from './real-clock.ts';
import { allowancesIn, asNeed } from './timer.ts';

export interface Settled extends Snapshot {
  problems: Problem[];
  /** By link. */
  waiting: Record<string, Waiting>;
  /** One of the scenario's own timers left too little time to tell whether the links in `waiting` are stuck. */
  undecided: boolean;
}

/** Lets time pass until the machine's tables and its peers' have stayed the same for long enough. */
export class Settler {
  clock: Clock;
  readonly timers: OwnTimers;
  /** What the user should know of how this went. */
  readonly notes: string[] = [];
  /** The kind of the step that is to be settled. */
  step: Step['kind'] | undefined;
  #last: (Quiet & { step: Step['kind'] | undefined; waits: number }) | undefined;
  /** An upgrade changes `version`, and leaves the peers as they were. */
  readonly #peersVersion: number;

  constructor(
    readonly observer: Observer,
    /** Through the API, it grows. */
    readonly scenario: Scenario,
    public version: number,
    readonly time: KernelTime,
    needs: Need[],
  ) {
    this.#peersVersion = version;
    this.clock = new RealClock(observer, time);
    this.timers = new OwnTimers(scenario, allowancesIn(needs));
  }

  /** Whether the scenario has come to look at a timer of the kernel's that the last settling did not wait for. */
  get owesWait(): boolean {
    const last = this.#last;
    return last !== undefined && kernelWaits(last.snapshot, this.scenario, last.step).length > last.waits;
  }

  /** What another try must have, if a timer has run out early in this one. */
  get needs(): Need[] {
    return this.timers.early.map(asNeed);
  }

  /** To be called when commands have taken real time. */
  async catchUp(): Promise<void> {
    if (this.timers.areAhead) this.timers.observe(await this.clock.sample(), false);
  }

  reallyWait(why: string): void {
    this.clock = new RealClock(this.observer, this.time);
    const note = `networkd's clock cannot be moved, so each settling really waits ${QUIET_MS / 1000} s: ${why}`;
    this.notes.push(note);
    progress(`${this.scenario.name}: ${note}`);
  }

  /** Passes the time of a `wait` step. */
  wait(ms: number): Promise<void> {
    return this.clock.wait(ms, this.timers.makeUp(ms));
  }

  /** `outlast` lets the scenario's own timers run out too. */
  async settle(files: Files, outlast = false): Promise<Settled> {
    const outcome = await this.#awaitQuiet(outlast).catch((error) => {
      if (!(error instanceof ClockNotPreloaded)) throw error;
      this.reallyWait('a daemon of this image does not load the library');
      return this.#awaitQuiet(outlast);
    });
    const { step } = this;
    this.#last = { ...outcome, step, waits: kernelWaits(outcome.snapshot, this.scenario, step).length };
    this.step = undefined;
    const { whole, trouble } = outcome;
    let { snapshot } = outcome;
    const [gone] = snapshot.gone;
    if (snapshot.networkdLostEvents && !gone) {
      throw new MachineError(
        'networkd lost notifications, since only a real root may enlarge its buffer. Use --backend vm, or raise net.core.rmem_max',
      );
    }
    const fatal = gone ? await crashOf(gone, this.observer) : trouble;
    if (fatal) return { ...snapshot, problems: [fatal], waiting: {}, undecided: false };
    snapshot = await this.observer.withDescriptions(snapshot, this.version, this.#peersVersion);
    if (this.clock instanceof RealClock) snapshot = withCountdownsRestored(snapshot, (key) => this.timers.spentOn(key));
    this.timers.end(snapshot, files);
    const waiting = waitingLinks(snapshot, files, this.version);
    const stuck = stuckLinks(waiting, snapshot.state);
    const problems = [...failedLinks(snapshot), ...(whole ? stuck : [])];
    return { ...snapshot, problems, waiting, undecided: !whole && stuck.length > 0 };
  }

  async #awaitQuiet(outlast: boolean): Promise<Quiet> {
    const sample = await this.clock.sample();
    this.timers.begin(sample, outlast);
    return new QuietWait(this, sample, { step: this.step, last: this.#last }).keep();
  }
}
