import { MachineError } from '../errors.ts';
import { lastLines } from '../text.ts';
import { Adverts } from './adverts.ts';
import type { Observer, Snapshot } from './observer.ts';
import type { Shortcuts } from './shortcuts.ts';
import type { Wait } from './wait.ts';
import { Topology } from './waits.ts';

/** Why a state is not that of a network which came up. */
export interface Problem {
  text: string;
  link?: string | undefined;
  /** networkd's state for the link. A scenario that expects that state has no problem with it. */
  setup?: string | undefined;
  /** The tables are not final: networkd crashed, or was still at work. Nothing can be judged on them. */
  fatal: boolean;
}

export interface Settled extends Snapshot {
  problems: Problem[];
}

export interface SettleOptions {
  shortcuts: Shortcuts;
  timeoutMs: number;
  /** Whether a link emits LLDP, which starts on a timer and is not logged. */
  lldp: boolean;
}

/** The first LLDP packet is due within 1.5 s, and that wait starts again if a neighbour's comes first. */
const LLDP: Wait = { text: 'the first LLDP packets are due', graceMs: 3500 };

const whose = ({ link, peer }: Pick<Wait, 'link' | 'peer'>) =>
  [link, peer && `at the peer of ${peer}`].filter(Boolean).join(' ') || 'the network';

const RESTLESS: Record<string, string> = { T: 'is paused', t: 'is held by a debugger' };

/** Waits until nothing is left to happen. Between looks it sleeps in the sandbox until a log or the kernel has news. */
export class Settler {
  readonly adverts = new Adverts();

  constructor(
    readonly observer: Observer,
    readonly options: SettleOptions,
  ) {}

  async #crash(snapshot: Snapshot): Promise<Settled> {
    const [daemon = ''] = snapshot.gone;
    const cable = [...this.observer.cables.values()].find(({ site }) => daemon.endsWith(`.${site?.id}`));
    if (!daemon.startsWith('networkd.')) {
      throw new MachineError(
        `the sandbox's ${daemon.split('.')[0]} ended: ${lastLines(cable?.site?.dnsmasqLog.join('\n') ?? '', 5)}`,
      );
    }
    const how = cable ? '' : `, with ${(await this.observer.channel.ask('how_networkd_ended')).output.trim()}`;
    const said = (cable?.site ?? this.observer.main).log.slice(-5).map(({ text }) => text);
    if (/error while loading shared libraries|version `.*' not found/.test(said.join()))
      throw new MachineError(`networkd cannot start: ${said.join('\n')}`);
    const text = [
      `networkd${cable ? ` at the peer of ${cable.nic.name}` : ''} crashed${how}. Its last words:`,
      ...said,
    ].join('\n');
    return { ...snapshot, problems: [{ text, fatal: true }] };
  }

  #verdict(topology: Topology, waits: Wait[], seconds: number): Settled {
    const failed = topology.endpoints.filter(({ status }) => status.setup === 'failed');
    const problems: Problem[] = [
      ...failed.map(({ link: { ifname: link }, peer }) => ({
        text: `${whose({ link, peer })} failed`,
        link,
        setup: 'failed',
        fatal: false,
      })),
      ...waits.flatMap((wait): Problem[] => {
        if (!wait.stuck)
          return wait.graceMs && wait.graceMs < seconds * 1000
            ? []
            : [
                {
                  text: `${whose(wait)} did not settle in ${this.options.timeoutMs / 1000} s: ${wait.text}`,
                  link: wait.link,
                  fatal: true,
                },
              ];
        // A peer's client with no server is a fair way to show that there is none.
        if (wait.peer) return [];
        const { setup } = topology.snapshot.state.networkd[wait.link ?? ''] ?? {};
        return [
          {
            text: `${wait.link} never settles, and stays ${setup}: ${wait.text}`,
            link: wait.link,
            setup,
            fatal: false,
          },
        ];
      }),
    ];
    this.adverts.settled(topology);
    return { ...topology.snapshot, problems };
  }

  async settle(): Promise<Settled> {
    const { shortcuts, timeoutMs, lldp } = this.options;
    const start = performance.now();
    let [before, progress, quietSince] = [[] as string[], '', start];
    for (let overtime = 0; ; ) {
      const asked = performance.now();
      const snapshot = await this.observer.look(before);
      const late = asked - start > timeoutMs;
      before = [];
      if (snapshot?.gone.length) return this.#crash(snapshot);
      // A daemon's timer may have fired during this one look, so the time-out is not the first restless look past it.
      if (!snapshot?.still && !(late && ++overtime > 3)) continue;
      if (!snapshot) throw new MachineError("the kernel's tables never held still to be read");
      if (snapshot.networkdLostEvents) {
        throw new MachineError(
          'networkd lost notifications, since only a real root may enlarge its buffer. Use --backend vm, or raise net.core.rmem_max',
        );
      }

      const topology = new Topology(snapshot, this.observer.main, [...this.observer.cables.values()]);
      const waits = snapshot.still
        ? topology.waits(shortcuts)
        : [{ text: `networkd ${RESTLESS[snapshot.busy.get('networkd.main') ?? ''] ?? 'is still at work'}` }];
      if (waits.every(({ graceMs }) => graceMs !== undefined && Number.isFinite(graceMs))) {
        const owed = this.adverts.owed(topology);
        waits.push(...owed.waits, ...(lldp ? [LLDP] : []));
        before.push(...owed.commands);
      }
      // Any change in the kernel, or in what we wait for, starts each grace afresh.
      const now = [
        snapshot.state.events.filter((event) => !('table' in event && event.table === 'neighbours')).length,
        ...waits.map(({ text }) => text),
      ].join();
      if (now !== progress) [progress, quietSince] = [now, performance.now()];
      const quiet = Math.max(0, asked - quietSince);
      if (late || waits.every(({ graceMs }) => graceMs !== undefined && quiet > graceMs))
        return this.#verdict(topology, waits, quiet / 1000);
      before.push(...(shortcuts.promptCarrier ? ['hasten_carrier'] : []), 'await_news 0.25');
    }
  }
}
