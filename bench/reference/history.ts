import { EventReader } from '../../harness/kernel/events.ts';
import type { LogLine } from '../../harness/kernel/networkd/log.ts';
import type { State } from '../../harness/kernel/state.ts';
import type { Shell } from './shell.ts';

type Past = Pick<State, 'events' | 'eventGap' | 'log'>;

const FILE = '/run/reference/events';

/** Records the kernel's notifications on the machine under test, and reads networkd's journal. */
export class History {
  #known: string[] = [];

  constructor(
    readonly shell: Shell,
    readonly withLog: boolean,
  ) {}

  async record(): Promise<void> {
    const links = await this.shell.must(
      `ip -oneline -tshort monitor label link address route rule neigh nexthop &>${FILE} &`,
      'until [[ -e /proc/$!/fd/3 ]]; do sleep 0.1; done',
      'ip -oneline link show',
    );
    this.#known = links.match(/^\d+: [^:@]+/gm) ?? [];
  }

  async #log(): Promise<LogLine[]> {
    const journal = await this.shell.must(
      'journalctl --sync',
      'journalctl --quiet --all --output=json --output-fields=MESSAGE,PRIORITY _SYSTEMD_UNIT=systemd-networkd.service',
    );
    return (journal.match(/.+/g) ?? []).map((line) => {
      const { PRIORITY, MESSAGE } = JSON.parse(line);
      return { level: Number(PRIORITY), text: String(MESSAGE) };
    });
  }

  async read(): Promise<Past> {
    const reader = new EventReader();
    for (const link of this.#known) reader.know(Number.parseInt(link, 10), link.split(' ')[1] ?? '');
    for (const line of (await this.shell.run(`echo "$(<${FILE})"`)).stdout.split('\n')) reader.read(line);
    return { events: reader.events, eventGap: reader.gap, log: this.withLog ? await this.#log() : [] };
  }
}

/** What has happened since an earlier reading. */
export const since = (earlier: Past | undefined, { events, eventGap, log }: Past): Past => ({
  events: events.slice(earlier?.events.length),
  eventGap,
  log: log.slice(earlier?.log.length),
});
