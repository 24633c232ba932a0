import type { Snapshot } from './observer.ts';

/** The network has settled when the tables have stayed the same for so much of networkd's time. */
export const QUIET_MS = 30_000;

/** A DHCP client that got no answer asks again after at most 64 s, and a step may have brought it a server. */
export const QUIET_FOR_DHCP_MS = 70_000;

/** A `wait` has been the quiet time. What falls due at its very end still counts. */
export const QUIET_AFTER_WAIT_MS = 1000;

/** A countdown in the kernel's tables: an address's lifetime, or a route's. */
export interface Countdown {
  key: string;
  /** A DHCP client starts to renew a lease when half of it is over. */
  lease: boolean;
  leftMs: number;
  /** Moves by more than `slackMs` when the countdown is started afresh. */
  stamp: number;
  slackMs: number;
}

/** What settling needs to know of a sandbox at one moment. Times are on networkd's clock, in milliseconds. */
export interface Sample {
  now: number;
  /** Nothing happens by itself before this. */
  due: number;
  /** Changes when the machine's tables or a peer's do. */
  digest: string;
  /** What is not at rest, as a clause. */
  busy?: string | undefined;
  /** Why time passes no faster than it really does, where it should. */
  slow?: string | undefined;
  /** It goes round its event loop without end, and changes nothing. Time passes for it all the same. */
  looping: boolean;
  /** The kernel has work in hand, or may have: only the whole tables tell what. */
  kernel?: 'working' | 'unsure' | undefined;
  countdowns: Countdown[];
  /** The links that have carrier, as NETNS.INDEX. The machine is namespace 0. */
  withCarrier: string[];
  /** The whole tables, if the sample was taken from them. */
  snapshot?: Snapshot;
}

export interface Interval {
  /** Time may pass up to here, for as long as the tables keep `digest`. */
  until: number;
  digest: string;
  /** One of the scenario's timers is near, so each renewal must be seen. */
  slowly: boolean;
}

/** A way for time to pass. */
export interface Clock {
  /** Takes a sample, after letting some or all of an interval of time pass. */
  sample(interval?: Interval): Promise<Sample>;
  /** Passes the time of a `wait` step, of which `spentMs` have gone by for the daemons already. */
  wait(ms: number, spentMs: number): Promise<void>;
}

const RESTLESS: Record<string, string> = { T: 'is paused', t: 'is held by a debugger' };

/** `state` is the letter that /proc gives for a process. */
export const isPaused = (state: string): boolean => state in RESTLESS;

export const describeBusy = (name: string, state: string): string =>
  `${/^(systemd-network|networkd\.)/.test(name) ? 'networkd' : name || 'a process'} ${RESTLESS[state] ?? 'is still at work'}`;
