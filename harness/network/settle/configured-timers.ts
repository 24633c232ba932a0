import { posix } from 'node:path';
import { hasCarrier } from '../../kernel/links.ts';
import { samePath } from '../../kernel/networkd/paths.ts';
import type { Files } from '../../scenario/files.ts';
import { segmentsOf } from '../../scenario/peer-vlans.ts';
import { allPeers, machineFiles, type Peer, peerFiles, type Scenario } from '../../scenario/scenario.ts';
import type { Setting } from '../../scenario/systemd/lines.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { timespanOf } from '../../support/scalars.ts';
import { leaseTime } from '../peers/dnsmasq-options.ts';
import { QUIET_FOR_DHCP_MS, type Sample } from './clock.ts';
import type { Snapshot } from './observer.ts';
import { type Allowance, allowedLead, renewalsOf, type Timer } from './timer.ts';

/** Probing for an IPv4 address takes at most 9 s. */
const PROBING_MS = 10_000;

/** What is left of a timer even when other work needs the time. */
const RESERVE_MS = 1500;

/** networkd rounds its timers by this much, so one that ends this soon counts as over. */
const ROUNDING_MS = 250;

const CARRIER_LOSS = /^IgnoreCarrierLoss$/;

const lengthsOf = (settings: Setting[], keys: RegExp) =>
  settings.flatMap(({ key, value }) => (keys.test(key) && !/^[01]$/.test(value) && timespanOf(value)) || []);

/** Whether networkd has work under way that takes time. */
export const isAtWork = ({ state, anyAsking }: Snapshot): boolean =>
  anyAsking || state.links.some((link) => hasCarrier(link) && state.networkd[link.ifname]?.setup === 'configuring');

/**
 * The timers that a scenario sets itself: lifetimes, lease times and `IgnoreCarrierLoss=` with a time. They are to run
 * out only in a `wait`, so one settling may spend no more than half of what is left of any. networkd has only one
 * clock, so work that is under way on another link gets more: see `makeRoom`. What a timer has had in this way is its
 * lead. A `wait` makes up for the lead that all have in common. Where the rest makes one run out early, see `early`.
 */
export class OwnTimers {
  readonly #timers = new Map<string, Timer>();
  /** `IgnoreCarrierLoss=` by the index of the machine's link, and of all peers together. */
  #carrierLoss = new Map<string, number[]>();
  /** When a step last replaced a peer. */
  #replaced = Number.NEGATIVE_INFINITY;
  #withCarrier: string[] = [];
  #peersAreNew = true;
  /** The links that the last step gave a peer. */
  #served: string[] = [];
  #probes: string[] = [];
  /** Of the settling under way: when it began and what had been spent by then, whether a link needs time, and how far it may go in any case. */
  #settling = { start: 0, spent: 0, pressed: false, least: 0 };
  /** The time that settling has spent on quiet, and no `wait` has made up for. */
  #spent = 0;
  #now = 0;

  /** Allowances with which the timers that ran out early would not have. */
  readonly early: Allowance[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly allowances: Allowance[],
  ) {}

  get #theirs(): Setting[] {
    return allSettings(peerFiles(this.scenario));
  }

  get #segments(): Peer[] {
    return allPeers(this.scenario).flatMap(([, peer]) => segmentsOf(peer));
  }

  /** The addresses and routes of a delegated prefix look like a router's, and are renewed like a lease. */
  get #delegates(): boolean {
    return this.#segments.some(({ dhcp6 }) => dhcp6?.prefix);
  }

  /** Lifetimes that a peer advertises and the kernel never hears of. */
  get #unseen(): number[] {
    const routers = this.#segments.filter(({ ra }) => ra?.dns ?? ra?.domains);
    return [
      ...lengthsOf(this.#theirs, /^(DNS|Domains?)LifetimeSec$/),
      ...routers.map(({ dhcp6 }) => 1000 * leaseTime(dhcp6?.time)),
    ];
  }

  #begin(key: string, ms: number, lease = false, stamp = 0): Timer {
    const timer = { begun: this.#now, ends: this.#now + ms, unsureMs: 0, lease, stamp, spent: this.#spent };
    this.#timers.set(key, timer);
    return timer;
  }

  get #running(): Timer[] {
    return [...this.#timers.values()].filter(({ ends }) => ends > this.#now);
  }

  /** Whether any has a lead. */
  get areAhead(): boolean {
    return this.#running.some(({ spent }) => this.#spent - spent > ROUNDING_MS);
  }

  /**
   * Time has really passed until `now`. But for its lead, a timer that came due meanwhile might not have. The same goes
   * for one with so little left that it may come due in the half that a settling spends.
   */
  #findEarly(now: number): void {
    for (const timer of this.#running) {
      const reach = now + 2 * (ROUNDING_MS + timer.unsureMs);
      const due = [...renewalsOf(timer), timer.ends].filter((time) => time > this.#now && time <= reach);
      const margins = due
        .map((time) => Math.min(time, now) + this.#spent - timer.spent - now)
        .filter((ms) => ms > 2 * ROUNDING_MS);
      const leadMs = Math.min(...margins) / 2;
      // One that is ahead in spite of such an allowance has gone to the exceptions in `makeRoom`.
      if (1.5 * leadMs < allowedLead(timer, this.allowances))
        this.early.push({ lengthMs: timer.ends - timer.begun, leadMs });
    }
  }

  /** `served` names the links that now have a peer. */
  peersReplaced(served: string[]): void {
    [this.#peersAreNew, this.#served, this.#replaced] = [true, served, this.#now];
  }

  /** With `outlast`, no timer holds the clock back. */
  begin(sample: Sample, outlast: boolean): void {
    this.#settling = {
      start: sample.now,
      spent: this.#spent,
      pressed: false,
      least: outlast ? Number.POSITIVE_INFINITY : 0,
    };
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
  makeRoom(snapshot: Snapshot): boolean {
    const { asking } = snapshot;
    const [before, settling] = [this.limit, this.#settling];
    const clients = [...asking.dhcp4, ...asking.dhcp6];
    settling.pressed ||= isAtWork(snapshot);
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
    else this.#findEarly(now);
    const unseenMs = spent ? 0 : now - this.#now;
    this.#now = now;
    const live = new Set(countdowns.map(({ key }) => `kernel ${key}`));
    for (const key of this.#timers.keys()) {
      const [kind, link = ''] = key.split(' ');
      if (kind === 'kernel' ? !live.has(key) : kind === 'carrier' && withCarrier.includes(link))
        this.#timers.delete(key);
    }
    for (const { key, leftMs, lease, stamp, slackMs } of countdowns) {
      const known = this.#timers.get(`kernel ${key}`);
      if (known && Math.abs(stamp - known.stamp) <= slackMs) continue;
      const timer = this.#begin(`kernel ${key}`, leftMs, lease || this.#delegates, stamp);
      // It was renewed out of our sight, by the same server and so for as long as before.
      if (known && !spent && known.begun > this.#replaced)
        timer.begun = Math.min(now, timer.ends - (known.ends - known.begun));
    }
    for (const link of this.#withCarrier.filter((each) => !withCarrier.includes(each)))
      for (const ms of this.#carrierLoss.get(link) ??
        (link.startsWith('0.') ? [] : lengthsOf(this.#theirs, CARRIER_LOSS)))
        this.#begin(`carrier ${link} ${ms}`, ms).unsureMs = unseenMs;
    if (this.#peersAreNew) for (const ms of this.#unseen) this.#begin(`peer ${ms}`, ms);
    [this.#withCarrier, this.#peersAreNew] = [withCarrier, false];
  }

  /** How much of one of the kernel's countdowns has gone on quiet. */
  spentOn(key: string): number {
    return Math.max(0, this.#spent - (this.#timers.get(`kernel ${key}`)?.spent ?? this.#spent));
  }

  /** How far the clock may go in this settling. */
  get limit(): number {
    const { start, spent, pressed, least } = this.#settling;
    let limit = Number.POSITIVE_INFINITY;
    for (const timer of this.#running) {
      const from = Math.max(start, timer.begun);
      if (timer.ends <= from + ROUNDING_MS) continue;
      // A renewal changes nothing while the server is the same, so a link that is at work may go past it.
      const renewals = pressed && timer.begun > this.#replaced ? [] : renewalsOf(timer);
      const stop = renewals.find((time) => time > from) ?? timer.ends;
      const allowed = Math.max(0, allowedLead(timer, this.allowances) - Math.max(0, spent - timer.spent));
      const room = pressed
        ? Math.min(Math.max((stop - from) / 2, stop - from - RESERVE_MS), allowed)
        : Math.min(stop - from, allowed) / 2;
      limit = Math.min(limit, from + room);
    }
    return Math.max(limit, least);
  }

  /** How much of a `wait` all timers have had already, if one of them comes due in it or soon after. */
  makeUp(waitMs: number): number {
    const isSoon = (time: number) => time > this.#now && time < this.#now + waitMs + 60_000;
    const running = this.#running;
    if (!running.some((timer) => [...renewalsOf(timer), timer.ends].some(isSoon))) return 0;
    const had = Math.max(0, Math.min(waitMs, ...running.map(({ spent }) => this.#spent - spent)));
    this.#spent -= had;
    return had;
  }
}
