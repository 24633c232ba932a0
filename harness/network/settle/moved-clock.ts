import type { Channel } from '../../sandbox/channel.ts';
import type { KernelTime } from '../../sandbox/sandbox.ts';
import { groupBy, lines } from '../../support/text.ts';
import { type Clock, describeBusy, type Interval, isPaused, type Sample } from './clock.ts';

/** A daemon runs without the preloaded library, so its timers cannot be brought forward. */
export class ClockNotPreloaded extends Error {}

/** networkd loops if it has been awake so long, with more turns of its event loop than the tables can account for. */
const LOOP = { ms: 2000, turns: 1000, turnsForEachEntry: 20 };

/** Passes time by moving the daemons' clock to their next timer whenever all is at rest: see images/guest/native. */
export class MovedClock implements Clock {
  /** Since when something has been awake with these tables. */
  #awake: { since: number; turns: number; digest: string } | undefined;
  #strays = false;
  #looping = false;

  constructor(
    readonly channel: Channel,
    readonly sandbox: {
      time: KernelTime;
      /** The network namespaces beside the machine's own. */
      namespaces(): string[];
      ranCommands(): boolean;
    },
  ) {}

  async sample(interval?: Interval): Promise<Sample> {
    if (this.#strays && interval) await this.sandbox.time.pass(100);
    const modes = `-${interval?.slowly ? 's' : ''}${this.sandbox.ranCommands() ? 'c' : ''}${this.#looping ? 'f' : ''}`;
    const { output } = await this.channel.must("move networkd's clock", [
      `move_clock ${Math.floor(interval?.until ?? 0)} ${interval?.digest ?? '-'} ${modes} ${this.sandbox.namespaces().join(' ')}`,
    ]);
    const rows = groupBy(
      lines(output).map((line) => line.split(' ')),
      ([name]) => name,
    );
    const all = (name: string) => (rows.get(name) ?? []).map((row) => row.slice(1));
    const number = (name: string) => Number(all(name)[0]?.[0]);
    if (rows.has('unclocked')) throw new ClockNotPreloaded();
    this.#strays = rows.has('strays');
    const [digest = ''] = all('digest')[0] ?? [];
    const [state = '', ...name] = all('busy')[0] ?? [];

    if (!state || isPaused(state) || this.#awake?.digest !== digest) {
      this.#looping = false;
      this.#awake = state ? { since: performance.now(), turns: number('turns'), digest } : undefined;
    } else {
      const [awakeMs, turns] = [performance.now() - this.#awake.since, number('turns') - this.#awake.turns];
      this.#looping = awakeMs > LOOP.ms && turns > LOOP.turns + LOOP.turnsForEachEntry * number('entries');
    }
    return {
      now: number('now'),
      due: number(this.#strays ? 'now' : 'due'),
      slow: this.#strays ? 'a process that a command left running keeps real time' : undefined,
      digest,
      busy: state ? describeBusy(name.join(' '), state) : undefined,
      looping: this.#looping,
      kernel: rows.has('pending') ? 'working' : rows.has('inspect') ? 'unsure' : undefined,
      countdowns: all('life').map(([key = '', kind, left, stamp]) => ({
        key,
        lease: kind === 'lease',
        leftMs: Number(left),
        stamp: Number(stamp),
        slackMs: 25,
      })),
      withCarrier: all('lit').flat(),
    };
  }

  /** The kernel's own countdowns need all of the time. The daemons' clock stands for as long as it is ahead. */
  async wait(ms: number, spentMs: number): Promise<void> {
    await this.channel.must("hold networkd's clock", [
      'list_clocked',
      `hold_clock ${Math.floor(spentMs)} "\${CLOCKED[@]}"`,
    ]);
    await this.sandbox.time.pass(ms);
  }
}
