import { EventReader } from '../../kernel/events.ts';
import { readDescription } from '../../kernel/networkd/json-description.ts';
import { readStatus } from '../../kernel/networkd/link-status.ts';
import { readLogLine } from '../../kernel/networkd/log.ts';
import type { State } from '../../kernel/state.ts';
import type { TableName } from '../../kernel/tables/registry.ts';
import type { Answer, Channel } from '../../sandbox/channel.ts';
import { MachineError } from '../../support/errors.ts';
import { RUN } from '../../support/host/paths.ts';
import { lastLines, unique, words } from '../../support/text.ts';
import { readClient } from '../peers/dhcp4.ts';
import { type Clients, readClients } from './active-clients.ts';
import { Dumper, type Tables } from './dump-tables.ts';
import { type Cable, Netns, type Topology } from './topology.ts';

/** Everything that there is to see, from one round trip. */
export interface Snapshot {
  /** Whether every daemon slept from before the first table was read until after the last. */
  still: boolean;
  /** Daemons that were not asleep, with their state. */
  busy: Map<string, string>;
  gone: string[];
  /** The kernel had no room for notifications to networkd. */
  networkdLostEvents: boolean;
  state: State;
  /** By the name of a host, or of the link that they are the peer of. */
  peers: Record<string, State>;
  /** What each link's DHCPv4 client told its peer. */
  clients: Record<string, Record<string, string> | undefined>;
  /** On the machine. */
  asking: Clients;
  /** Whether a DHCP client is still asking, on the machine or at a peer. */
  anyAsking: boolean;
}

/** Kea wakes every second with nothing to do. If it answers a client, that client's own count shows it. */
const withoutIdling = (mark: string) => mark.replace(/\bkea\.\w+=\d+/g, '');

/** Reads the sandbox, and keeps the logs and events that have come so far. */
/** The first version of networkd that is read through its public description. */
export const DESCRIBED_FROM = 259;

export class Observer {
  readonly main = new Netns('main');
  readonly events = new EventReader();
  /** Links that the host's kernel puts into every namespace. */
  hidden: string[] = [];
  monitorPid = '';
  readonly #dumper: Dumper;
  readonly #partial = new Map<string, string>();

  constructor(
    readonly channel: Channel,
    readonly wiring: Topology,
    tables: TableName[],
  ) {
    this.#dumper = new Dumper(tables);
  }

  /** With those where nothing runs now. */
  get namespaces(): Netns[] {
    return [this.main, ...[...this.wiring.remotes.values()].map(({ netns }) => netns)];
  }

  get #namespaces(): Netns[] {
    return [this.main, ...[...this.wiring.remotes.values()].flatMap(({ netns, peer }) => (peer ? [netns] : []))];
  }

  /** Takes in what the logs have gained, if the answer has that. */
  readNews({ sections }: Answer): void {
    const { namespaces } = this;
    for (const [name, text] of sections) {
      const [kind, stream, id] = name.split('.');
      if (kind !== 'news' || text === '') continue;
      const rows = ((this.#partial.get(name) ?? '') + text).split('\n');
      this.#partial.set(name, rows.pop() ?? '');
      const netns = namespaces.find((each) => each.id === id);
      for (const row of rows) {
        if (stream === 'events') this.events.read(row);
        else if (stream === 'dnsmasq') netns?.dnsmasqLog.push(row);
        // The answer to our own question would match much that a scenario looks for in the log.
        else if (!row.includes('{"Interfaces":')) netns?.log.push(readLogLine(row));
      }
    }
  }

  #stateOf(netns: Netns, tables: Tables, { sections }: Answer): State {
    const visible = ({ dev }: { dev?: unknown }) => !this.hidden.includes(String(dev));
    const links = tables.links.filter(({ ifname }) => visible({ dev: ifname }));
    const statuses = links.map(({ ifname, ifindex }) => [
      ifname,
      readStatus(sections.get(`status.${netns.id}.${ifindex}`) ?? ''),
    ]);
    const isMain = netns === this.main;
    return {
      ...tables,
      links,
      qdiscs: tables.qdiscs.filter(visible),
      fdb: tables.fdb.filter(visible),
      networkd: netns.hasNetworkd ? Object.fromEntries(statuses) : {},
      log: [...netns.log],
      events: isMain ? [...this.events.events] : [],
      eventGap: this.events.gap,
    };
  }

  /**
   * From 259, networkd's account of its links comes from its public description. Its state files are private, and are
   * read only for what the description lacks. Asking wakes networkd, so this is done once it has settled.
   */
  async withDescriptions(snapshot: Snapshot, version: number, peersVersion: number): Promise<Snapshot> {
    const namespaces = this.#namespaces.filter(
      (netns) => netns.hasNetworkd && (netns === this.main ? version : peersVersion) >= DESCRIBED_FROM,
    );
    if (namespaces.length === 0) return snapshot;
    const ask = ({ id, statusFolder }: Netns) =>
      `section ${id}; varlinkctl --timeout=20 call ${statusFolder}/io.systemd.Network io.systemd.Network.Describe {}`;
    const { sections } = await this.channel.ask(namespaces.map(ask).join('\n'));
    const described = (state: State, netns: Netns | undefined): State => {
      const text = sections.get(netns?.id ?? '');
      if (text === undefined) return state;
      if (!text.startsWith('{')) throw new MachineError(`networkd does not describe its links: ${lastLines(text, 3)}`);
      const links = readDescription(text);
      const statuses = Object.entries(state.networkd).map(([name, filed]) => {
        const said = links[name] ?? filed;
        return [name, { ...said, dnssec: said.dnssec ?? filed.dnssec, timezone: said.timezone ?? filed.timezone }];
      });
      return { ...state, networkd: Object.fromEntries(statuses) };
    };
    const peers = Object.entries(snapshot.peers).map(([name, state]) => [
      name,
      described(state, this.wiring.remotes.get(name)?.netns),
    ]);
    return { ...snapshot, state: described(snapshot.state, this.main), peers: Object.fromEntries(peers) };
  }

  async look(): Promise<Snapshot> {
    for (let tries = 0; tries < 100; tries++) {
      const snapshot = await this.#tryLook();
      if (snapshot) return snapshot;
    }
    throw new MachineError("the kernel's tables never held still to be read");
  }

  /** Undefined if the tables changed as they were read. */
  async #tryLook(): Promise<Snapshot | undefined> {
    const reads = this.#namespaces.flatMap((netns) => [
      ...this.#dumper.script(netns.id),
      ...(netns.hasNetworkd || netns === this.main
        ? [`print_status ${netns.id} ${netns.statusFolder}`, `print_clients ${netns.id}`]
        : []),
      ...(netns === this.main ? [] : [`section leases.${netns.id}; print_file ${RUN}/${netns.id}/leases`]),
    ]);
    const mark = (name: string) => `section ${name}; printf %s "$MARK"`;
    const answer = await this.channel.ask(
      ['await_idle $PATIENCE', mark('first'), ...reads, 'print_news; take_mark', mark('second')].join('\n'),
    );
    this.readNews(answer);
    const [first = '', second = ''] = [answer.sections.get('first'), answer.sections.get('second')];
    const marks = words(`${first} ${second}`).map((word) => word.split('=') as [string, string]);
    // A command may have stopped or started it.
    this.main.hasNetworkd = marks.some(([name]) => name === 'networkd.main');
    const droppedAt = marks.flatMap(([name, port]) => (name === 'dropped' ? [port] : []));
    if (droppedAt.includes(this.monitorPid)) this.events.gap = 'the kernel dropped notifications';

    const states = new Map<Netns, State>();
    for (const netns of this.#namespaces) {
      const tables = this.#dumper.read(netns.id, answer);
      if (!tables) return undefined;
      states.set(netns, this.#stateOf(netns, tables, answer));
    }
    const peers = [...this.wiring.remotes.values()].filter(({ netns }) => states.has(netns));
    const linkOf = (cable: Cable) => states.get(this.main)?.links.find(({ ifindex }) => ifindex === cable.ifindex);
    // On a wire with a switch, a server may have other clients too.
    const toldBy = (cable: Cable) => {
      const mac = cable.hub && String(linkOf(cable)?.address);
      return this.wiring
        .neighboursOf(cable)
        .map(({ netns }) => readClient(netns.dnsmasqLog, answer.sections.get(`leases.${netns.id}`) ?? '', mac))
        .find(Boolean);
    };
    return {
      still: withoutIdling(first) === withoutIdling(second) && !first.includes('busy'),
      busy: new Map(marks.flatMap(([name, word]) => (word.startsWith('busy:') ? [[name, word.slice(5)]] : []))),
      gone: marks.flatMap(([name, word]) => (word === 'gone' ? [name] : [])),
      networkdLostEvents: droppedAt.some((port) => port !== this.monitorPid),
      state: states.get(this.main) as State,
      asking: readClients(answer, 'main', states.get(this.main) as State),
      anyAsking: [...states].some(([{ id }, state]) => {
        const { dhcp4, dhcp6 } = readClients(answer, id, state);
        return dhcp4.length + dhcp6.length > 0;
      }),
      peers: Object.fromEntries(peers.map(({ name, netns }) => [name, states.get(netns) as State])),
      clients: Object.fromEntries(
        [...this.wiring.cables].flatMap(([name, cable]) =>
          unique([linkOf(cable)?.ifname ?? name, name]).map((each) => [each, toldBy(cable)]),
        ),
      ),
    };
  }
}
