import { posix } from 'node:path';
import { hasCarrier, type Link } from '../../kernel/links.ts';
import { samePath } from '../../kernel/networkd/paths.ts';
import type { Files } from '../../scenario/files.ts';
import { machineFiles, peerFiles, type Scenario } from '../../scenario/scenario.ts';
import { allSettings, type Setting, timespanOf } from '../../scenario/systemd-files.ts';
import { QUIET_FOR_DHCP_MS, type Sample } from './clock.ts';
import type { Snapshot } from './observer.ts';

interface Timer {
  /** On networkd's clock. */
  begun: number;
  ends: number;
  lease: boolean;
  stamp: number;
  /** How much time settling had spent when it began. */
  spent: number;
}

/** Probing for an IPv4 address takes at most 9 s. */
const PROBING_MS = 10_000;

/** What is left of a timer even when other work needs the time. */
const RESERVE_MS = 1500;

/** networkd rounds its timers by this much, so one that ends this soon counts as over. */
const ROUNDING_MS = 250;

const CARRIER_LOSS = /^IgnoreCarrierLoss$/;

const lengthsOf = (settings: Setting[], keys: RegExp) =>
  settings.flatMap(({ key, value }) => (keys.test(key) && !/^[01]$/.test(value) && timespanOf(value)) || []);

/**
 * The timers that a scenario sets itself: lifetimes, lease times and `IgnoreCarrierLoss=` with a time. They are to run
 * out only in a `wait`, so one settling may spend no more than half of what is left of any. networkd has only one
 * clock, so work that is under way on another link gets more: see `makeRoom`.
 */
export class OwnTimers {
  readonly #timers = new Map<string, Timer>();
  /** `IgnoreCarrierLoss=` by the index of the machine's link, and of all peers together. */
  #carrierLoss = new Map<string, number[]>();
  readonly #carrierLossOfPeers: number[];
  /** Lifetimes that a peer advertises and the kernel never hears of. */
  readonly #unseen: number[];
  #withCarrier: string[] = [];
  #peersAreNew = true;
  /** The links that the last step gave a peer. */
  #served: string[] = [];
  #probes: string[] = [];
  /** Of the settling under way: when it began, whether a link needs time, and how far it may go in any case. */
  #settling = { start: 0, pressed: false, least: 0 };
  /** The time that settling has spent on quiet, and no `wait` has made up for. */
  #spent = 0;
  #now = 0;

  constructor(readonly scenario: Scenario) {
    const theirs = allSettings(peerFiles(scenario));
    this.#carrierLossOfPeers = lengthsOf(theirs, CARRIER_LOSS);
    this.#unseen = lengthsOf(theirs, /^(DNS|Domains?)LifetimeSec$/);
  }

  #begin(key: string, ms: number, lease = false, stamp = 0): void {
    this.#timers.set(key, { begun: this.#now, ends: this.#now + ms, lease, stamp, spent: this.#spent });
  }

  /** `served` names the links that now have a peer. */
  peersReplaced(served: string[]): void {
    [this.#peersAreNew, this.#served] = [true, served];
  }

  /** With `outlast`, no timer holds the clock back. */
  begin(sample: Sample, outlast: boolean): void {
    this.#settling = { start: sample.now, pressed: false, least: outlast ? Number.POSITIVE_INFINITY : 0 };
    this.observe(sample, false);
  }

  /** Takes note of the file that each link has, which may be any version of it. */
  end({ state, asking }: Snapshot, files: Files): void {
    const settings = allSettings([...machineFiles(this.scenario), ...files]).filter(({ key }) =>
      CARRIER_LOSS.test(key),
    );
    const lengths = (file = '') => {
      const isOwn = ({ path }: Setting) => samePath(path, file) || path.includes(`/${posix.basename(file)}.d/`);
      return lengthsOf(settings.filter(isOwn), CARRIER_LOSS);
    };
    this.#carrierLoss = new Map(
      state.links.map(({ ifname, ifindex }) => [`0.${ifindex}`, lengths(state.networkd[ifname]?.file ?? '')]),
    );
    [this.#probes, this.#served] = [asking.probes, []];
  }

  /**
   * To be called when a timer has stopped the clock, and tells whether it may go on. A link that is at work gets all but
   * the last of each timer. Probing, and a client whose server has just come, are sure to end and get all that they need.
   */
  makeRoom({ state, asking, anyAsking }: Snapshot): boolean {
    const [before, settling] = [this.limit, this.#settling];
    const clients = [...asking.dhcp4, ...asking.dhcp6];
    const isAtWork = (link: Link) => hasCarrier(link) && state.networkd[link.ifname]?.setup === 'configuring';
    settling.pressed ||= anyAsking || state.links.some(isAtWork);
    if (asking.probes.some((socket) => !this.#probes.includes(socket))) settling.least = this.#now + PROBING_MS;
    this.#probes = asking.probes;
    const awaited =
      clients.some((link) => this.#served.includes(link)) && this.#now < settling.start + QUIET_FOR_DHCP_MS;
    if (awaited) settling.least = Math.max(settling.least, before + PROBING_MS);
    return this.limit > before;
  }

  /** `spent` tells that the time since the last sample was spent on quiet. */
  observe({ now, countdowns, withCarrier }: Sample, spent: boolean): void {
    if (spent) this.#spent += now - this.#now;
    this.#now = now;
    const live = new Set(countdowns.map(({ key }) => `kernel ${key}`));
    for (const key of this.#timers.keys()) {
      const [kind, link = ''] = key.split(' ');
      if (kind === 'kernel' ? !live.has(key) : kind === 'carrier' && withCarrier.includes(link))
        this.#timers.delete(key);
    }
    for (const { key, leftMs, lease, stamp, slackMs } of countdowns) {
      const known = this.#timers.get(`kernel ${key}`);
      if (!known || Math.abs(stamp - known.stamp) > slackMs) this.#begin(`kernel ${key}`, leftMs, lease, stamp);
    }
    for (const link of this.#withCarrier.filter((each) => !withCarrier.includes(each)))
      for (const ms of this.#carrierLoss.get(link) ?? (link.startsWith('0.') ? [] : this.#carrierLossOfPeers))
        this.#begin(`carrier ${link} ${ms}`, ms);
    if (this.#peersAreNew) for (const ms of this.#unseen) this.#begin(`peer ${ms}`, ms);
    [this.#withCarrier, this.#peersAreNew] = [withCarrier, false];
  }

  /** How much of one of the kernel's countdowns has gone on quiet. */
  spentOn(key: string): number {
    return Math.max(0, this.#spent - (this.#timers.get(`kernel ${key}`)?.spent ?? this.#spent));
  }

  /** How far the clock may go in this settling. */
  get limit(): number {
    const { start, pressed, least } = this.#settling;
    let limit = Number.POSITIVE_INFINITY;
    for (const { begun, ends, lease } of this.#timers.values()) {
      const from = Math.max(start, begun);
      if (ends <= from + ROUNDING_MS || ends <= this.#now) continue;
      const renewal = begun + 0.45 * (ends - begun);
      const stop = lease && !pressed && renewal > from ? renewal : ends;
      limit = Math.min(limit, Math.max((from + stop) / 2, pressed ? ends - RESERVE_MS : 0));
    }
    return Math.max(limit, least);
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
