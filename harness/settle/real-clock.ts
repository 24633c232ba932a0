import { setTimeout as sleep } from 'node:timers/promises';
import { digest } from '../image/cache.ts';
import type { Entry } from '../state/grammar.ts';
import { hasCarrier } from '../state/links.ts';
import type { State } from '../state/state.ts';
import type { Observer, Snapshot } from './observer.ts';
import { type Countdown, describeBusy, isPaused, type Pace, type Pulse, type Stretch } from './pace.ts';

/** A peer's tables can change with no word in any log, so we look at least this often. */
const LONGEST_SLEEP_MS = 5000;

const COUNTDOWNS = ['valid_lft', 'preferred_lft', 'expires'];

const keyOf = (entry: Entry) => JSON.stringify(entry, (name, value) => (COUNTDOWNS.includes(name) ? undefined : value));

const keysOf = ({ links, addresses, routes, rules, nexthops }: State): string[] => [
  ...links.map(({ ifname, flags, address, mtu, master, operstate }) =>
    [ifname, flags, address, mtu, master, operstate].join(),
  ),
  ...[...addresses, ...routes, ...rules, ...nexthops].map(keyOf).sort(),
];

function countdownsOf(state: State, site: number, now: number): Countdown[] {
  return [...state.addresses, ...state.routes].flatMap((entry) => {
    const [seconds] = [entry.preferred_lft, entry.valid_lft, entry.expires]
      .map((value) => Number.parseInt(String(value), 10))
      .filter((value) => value > 0);
    if (!seconds) return [];
    const [leftMs, lease] = [seconds * 1000, entry.family === 'inet' || entry.prefixlen === '128'];
    return [{ key: `${site} ${keyOf(entry)}`, lease, leftMs, stamp: now + leftMs, slackMs: 2500 }];
  });
}

/** The tables with the time that went on quiet given back to their countdowns, which then read as with a moved clock. */
export function credited(snapshot: Snapshot, spentMs: (key: string) => number): Snapshot {
  const credit = (state: State, site: number): State => {
    const each = (entry: Entry): Entry => {
      const spent = Math.round(spentMs(`${site} ${keyOf(entry)}`) / 1000);
      const running = COUNTDOWNS.map((name) => [name, Number.parseInt(String(entry[name]), 10)] as const);
      return {
        ...entry,
        ...Object.fromEntries(running.flatMap(([name, left]) => (left > 0 ? [[name, `${left + spent}sec`]] : []))),
      };
    };
    return { ...state, addresses: state.addresses.map(each), routes: state.routes.map(each) };
  };
  const peers = Object.entries(snapshot.peers).map(([name, state], index) => [name, credit(state, index + 1)]);
  return { ...snapshot, state: credit(snapshot.state, 0), peers: Object.fromEntries(peers) };
}

/** Really waits. Between looks it sleeps in the sandbox until a log or the kernel has news. */
export class RealClock implements Pace {
  constructor(readonly observer: Observer) {}

  async pulse(stretch?: Stretch): Promise<Pulse> {
    const ms = Math.min(LONGEST_SLEEP_MS, (stretch?.until ?? 0) - performance.now());
    const snapshot = await this.observer.look(ms >= 1 ? [`await_news ${(ms / 1000).toFixed(3)}`] : []);
    const now = performance.now();
    const states = [snapshot.state, ...Object.values(snapshot.peers)];
    const [name = '', state = ''] = [...snapshot.busy][0] ?? [];
    return {
      now,
      snapshot,
      // Nothing more will come of a networkd that has crashed.
      due: snapshot.gone.length > 0 ? Number.POSITIVE_INFINITY : now,
      digest: digest(states.flatMap(keysOf).join('\n')),
      busy: state ? describeBusy(name, state) : undefined,
      looping: state !== '' && !isPaused(state),
      kernel: 'unsure',
      countdowns: states.flatMap((each, site) => countdownsOf(each, site, now)),
      lit: states.flatMap(({ links }, site) => links.filter(hasCarrier).map(({ ifindex }) => `${site}.${ifindex}`)),
    };
  }

  async wait(ms: number, spentMs: number): Promise<void> {
    await sleep(ms - spentMs);
  }
}
