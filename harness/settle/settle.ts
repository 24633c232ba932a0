import { setTimeout as sleep } from 'node:timers/promises';
import { MachineError } from '../errors.ts';
import { progress } from '../host/processes.ts';
import type { Files } from '../scenario/files.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { type KernelWait, kernelWaits } from './kernel-waits.ts';
import { Unclocked } from './moved-clock.ts';
import type { Observer, Snapshot } from './observer.ts';
import { OwnTimers } from './own-timers.ts';
import { describeBusy, type Pace, QUIET_FOR_DHCP_MS, QUIET_MS } from './pace.ts';
import { crashOf, failedLinks, type Problem, stuckLinks, type Waiting, waitingLinks, whose } from './problems.ts';
import { credited, RealClock } from './real-clock.ts';

export interface Settled extends Snapshot {
  problems: Problem[];
  /** By link. */
  waiting: Record<string, Waiting>;
  /** One of the scenario's own timers left too little time to tell whether the links in `waiting` are stuck. */
  undecided: boolean;
}

/** The tables may go on changing for so much of networkd's time, beyond the scenario's `timeout`. */
const CHANGING_MS = 120_000;

/** Real time between two notices of what a settling is waiting for. */
const NOTICE_MS = 10_000;

/** Lets time pass until the machine's tables and its peers' have stayed the same for long enough. */
export class Settler {
  pace: Pace;
  readonly timers: OwnTimers;
  /** What the user should know of how this went. */
  readonly notes: string[] = [];
  #first = true;

  constructor(
    readonly observer: Observer,
    readonly scenario: Scenario,
    readonly version: number,
  ) {
    this.pace = new RealClock(observer);
    this.timers = new OwnTimers(scenario);
  }

  reallyWait(why: string): void {
    this.pace = new RealClock(this.observer);
    const note = `networkd's clock cannot be moved, so each settling really waits ${QUIET_MS / 1000} s: ${why}`;
    this.notes.push(note);
    progress(`${this.scenario.name}: ${note}`);
  }

  /** Passes the time of a `wait` step. */
  wait(ms: number): Promise<void> {
    return this.pace.wait(ms, this.timers.makeUp(ms));
  }

  /** `outlast` lets the scenario's own timers run out too. */
  async settle(files: Files, outlast = false): Promise<Settled> {
    const outcome = await this.#awaitQuiet(outlast).catch((error) => {
      if (!(error instanceof Unclocked)) throw error;
      this.reallyWait('a daemon of this image does not load the library');
      return this.#awaitQuiet(outlast);
    });
    this.#first = false;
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
    if (this.version >= 259) snapshot = await this.observer.withDescriptions(snapshot);
    if (this.pace instanceof RealClock) snapshot = credited(snapshot, (key) => this.timers.spentOn(key));
    this.timers.end(snapshot, files);
    const waiting = waitingLinks(snapshot, files, this.version);
    const stuck = stuckLinks(waiting, snapshot.state);
    const problems = [...failedLinks(snapshot), ...(whole ? stuck : [])];
    return { ...snapshot, problems, waiting, undecided: !whole && stuck.length > 0 };
  }

  /** `whole` tells that all of the quiet time went by. */
  async #awaitQuiet(outlast: boolean): Promise<{ snapshot: Snapshot; whole: boolean; trouble?: Problem }> {
    const { timeoutMs, name } = this.scenario;
    let pulse = await this.pace.pulse();
    this.timers.begin(pulse, outlast);
    const start = pulse.now;
    let [quietMs, quietSince] = [QUIET_MS, start];
    /** In real time: the last change of the tables, the last rest, and the last notice. */
    let changed = performance.now();
    let [rested, noticed] = [changed, changed];
    /** What the kernel was last found to have in hand. Undefined once the tables have changed. */
    let waits: KernelWait[] | undefined;

    for (;;) {
      if (pulse.kernel && (!waits || waits.length > 0 || pulse.kernel === 'working')) {
        const all = kernelWaits(pulse.snapshot ?? (await this.observer.look()));
        waits = all.filter(({ graceMs = Number.POSITIVE_INFINITY }) => performance.now() - changed < graceMs);
      }
      const [wait] = pulse.kernel ? (waits ?? []) : [];
      const inKernel = wait !== undefined || pulse.kernel === 'working';
      if (inKernel) quietSince = pulse.now;
      const end = quietSince + quietMs;
      const { limit } = this.timers;
      let busy = pulse.looping ? undefined : pulse.busy;

      if (!busy && !inKernel && pulse.due > Math.min(end, limit)) {
        const snapshot = pulse.snapshot ?? (await this.observer.look());
        const [daemon = '', state = ''] = [...snapshot.busy][0] ?? [];
        const asking = snapshot.asking.dhcp4.length + snapshot.asking.dhcp6.length > 0;
        if (snapshot.gone.length > 0) return { snapshot, whole: false };
        if (asking && !this.#first && quietMs < QUIET_FOR_DHCP_MS) {
          quietMs = QUIET_FOR_DHCP_MS;
          continue;
        }
        if (limit < end && this.timers.makeRoom(snapshot)) continue;
        if (snapshot.still || pulse.looping) {
          // The tables that were read must be those that stayed the same.
          const after = pulse.snapshot ? pulse : await this.pace.pulse();
          if (after.digest === pulse.digest)
            return { snapshot, whole: Math.max(pulse.due, limit) >= quietSince + QUIET_MS };
        }
        busy = describeBusy(daemon, state);
      }

      const real = performance.now();
      // A daemon that loops is judged once it has been quiet, unless it keeps the tables changing.
      if (!busy && !pulse.looping) rested = real;
      const reason = busy ?? wait?.text ?? (inKernel ? 'the kernel is still at work' : 'the tables keep changing');
      const restless = (busy !== undefined || changed > rested + timeoutMs) && real - rested > timeoutMs;
      if (restless || quietSince - start > timeoutMs + CHANGING_MS) {
        const seconds = (timeoutMs + (restless ? 0 : CHANGING_MS)) / 1000;
        const text = `${whose(wait ?? {})} did not settle in ${seconds} s: ${reason}`;
        const trouble: Problem = { kind: 'unsettled', text, link: wait?.link, fatal: true };
        return { snapshot: await this.observer.look(), whole: false, trouble };
      }
      if (!busy && !inKernel && !pulse.slow) noticed = real;
      if (real - noticed > NOTICE_MS) {
        noticed = real;
        progress(`${name}: waiting for ${whose(wait ?? {})}: ${pulse.slow ?? reason}`);
      }

      if (wait && pulse.kernel === 'unsure') await sleep(Math.min(1000, 100 + (real - changed) / 8));
      const stretch = { until: Math.min(end, limit), digest: pulse.digest, slowly: limit < end };
      const next = await this.pace.pulse(inKernel ? undefined : stretch);
      this.timers.observe(next, !inKernel);
      if (next.digest !== pulse.digest) [quietSince, changed, waits] = [next.now, performance.now(), undefined];
      pulse = next;
    }
  }
}
