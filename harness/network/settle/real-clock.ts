import type { Entry } from '../../kernel/grammar.ts';
import { hasCarrier } from '../../kernel/links.ts';
import type { State } from '../../kernel/state.ts';
import { digest } from '../../sandbox/image/cache.ts';
import type { KernelTime } from '../../sandbox/sandbox.ts';
import { type Clock, type Countdown, describeBusy, type Interval, isPaused, type Sample } from './clock.ts';
import type { Observer, Snapshot } from './observer.ts';

/** The first look comes so long after a change, and the pauses grow from there. */
const FIRST_LOOK_MS = 2500;

const COUNTDOWNS = ['valid_lft', 'preferred_lft', 'expires'];

/** As in images/guest/native/tables.h, the rank of an advertised prefix's route does not count. */
function keyOf(entry: Entry): string {
  const ignored = entry.proto === 'ra' && !entry.via ? [...COUNTDOWNS, 'metric', 'pref'] : COUNTDOWNS;
  return JSON.stringify(entry, (name, value) => (ignored.includes(name) ? undefined : value));
}

const keysOf = ({ links, addresses, routes, rules, nexthops }: State): string[] => [
  ...links.map(({ ifname, flags, address, mtu, master, operstate }) =>
    [ifname, flags, address, mtu, master, operstate].join(),
  ),
  ...[...addresses, ...routes, ...rules, ...nexthops].map(keyOf).sort(),
];

function countdownsOf(state: State, netns: number, now: number): Countdown[] {
  return [...state.addresses, ...state.routes].flatMap((entry) => {
    const [seconds] = [entry.preferred_lft, entry.valid_lft, entry.expires]
      .map((value) => Number.parseInt(String(value), 10))
      .filter((value) => value > 0);
    if (!seconds) return [];
    const [leftMs, lease] = [seconds * 1000, entry.family === 'inet' || entry.prefixlen === '128'];
    return [{ key: `${netns} ${keyOf(entry)}`, lease, leftMs, stamp: now + leftMs, slackMs: 2500 }];
  });
}

/** The tables with the time that went on quiet given back to their countdowns, which then read as with a moved clock. */
export function withCountdownsRestored(snapshot: Snapshot, spentMs: (key: string) => number): Snapshot {
  const credit = (state: State, netns: number): State => {
    const each = (entry: Entry): Entry => {
      const spent = Math.round(spentMs(`${netns} ${keyOf(entry)}`) / 1000);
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

/** Really waits, and looks at the tables now and then. A change counts from the look that finds it. */
export class RealClock implements Clock {
  #last = { digest: '', pauseMs: FIRST_LOOK_MS };

  constructor(
    readonly observer: Observer,
    readonly time: KernelTime,
  ) {}

  async sample(interval?: Interval): Promise<Sample> {
    if (interval)
      await this.time.pass(Math.max(0, Math.min(this.#last.pauseMs, interval.until - (await this.time.now()))));
    const snapshot = await this.observer.look();
    const now = await this.time.now();
    const states = [snapshot.state, ...Object.values(snapshot.peers)];
    const [name = '', state = ''] = [...snapshot.busy][0] ?? [];
    const seen = digest(states.flatMap(keysOf).join('\n'));
    const same = interval && !interval.slowly && !state && seen === this.#last.digest;
    this.#last = { digest: seen, pauseMs: same ? 2.5 * this.#last.pauseMs : FIRST_LOOK_MS };
    return {
      now,
      snapshot,
      // Nothing more will come of a networkd that has crashed.
      due: snapshot.gone.length > 0 ? Number.POSITIVE_INFINITY : now,
      digest: seen,
      busy: state ? describeBusy(name, state) : undefined,
      looping: state !== '' && !isPaused(state),
      kernel: 'unsure',
      countdowns: states.flatMap((each, netns) => countdownsOf(each, netns, now)),
      withCarrier: states.flatMap(({ links }, netns) =>
        links.filter(hasCarrier).map(({ ifindex }) => `${netns}.${ifindex}`),
      ),
    };
  }

  async wait(ms: number, spentMs: number): Promise<void> {
    await this.time.pass(ms - spentMs);
  }
}
