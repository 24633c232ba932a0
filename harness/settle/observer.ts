import { MachineError } from '../errors.ts';
import { type Cable, RUN, Site } from '../machine/site.ts';
import { readClient } from '../peers/dhcp4.ts';
import type { Answer, Channel } from '../sandbox/channel.ts';
import { EventReader } from '../state/events.ts';
import { readLogLine } from '../state/log.ts';
import { readStatus } from '../state/networkd.ts';
import type { State } from '../state/state.ts';
import type { TableName } from '../state/tables.ts';
import { words } from '../text.ts';
import { type Clients, readClients } from './clients.ts';
import { Dumper, type Tables } from './dump.ts';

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
  /** By the link that they are the peers of. */
  peers: Record<string, State>;
  /** What each link's DHCPv4 client told its peer. */
  clients: Record<string, Record<string, string> | undefined>;
  asking: Clients;
}

/** Reads the sandbox, and keeps the logs and events that have come so far. */
export class Observer {
  readonly main = new Site('main');
  readonly events = new EventReader();
  /** Links that the host's kernel puts into every namespace. */
  hidden: string[] = [];
  monitorPid = '';
  readonly #dumper: Dumper;
  readonly #partial = new Map<string, string>();

  constructor(
    readonly channel: Channel,
    readonly cables: Map<string, Cable>,
    tables: TableName[],
  ) {
    this.#dumper = new Dumper(tables);
  }

  get #sites(): Site[] {
    return [this.main, ...[...this.cables.values()].flatMap(({ site, peer }) => (site && peer ? [site] : []))];
  }

  /** Takes in what the logs have gained, if the answer has that. */
  readNews({ sections }: Answer): void {
    const sites = [this.main, ...[...this.cables.values()].flatMap(({ site }) => site ?? [])];
    for (const [name, text] of sections) {
      const [kind, stream, id] = name.split('.');
      if (kind !== 'news' || text === '') continue;
      const rows = ((this.#partial.get(name) ?? '') + text).split('\n');
      this.#partial.set(name, rows.pop() ?? '');
      const site = sites.find((each) => each.id === id);
      for (const row of rows) {
        if (stream === 'events') this.events.read(row);
        else if (stream === 'dnsmasq') site?.dnsmasqLog.push(row);
        else site?.log.push(readLogLine(row));
      }
    }
  }

  #stateOf(site: Site, tables: Tables, { sections }: Answer): State {
    const visible = ({ dev }: { dev?: unknown }) => !this.hidden.includes(String(dev));
    const links = tables.links.filter(({ ifname }) => visible({ dev: ifname }));
    const statuses = links.map(({ ifname, ifindex }) => [
      ifname,
      readStatus(sections.get(`status.${site.id}.${ifindex}`) ?? ''),
    ]);
    const isMain = site === this.main;
    return {
      ...tables,
      links,
      qdiscs: tables.qdiscs.filter(visible),
      fdb: tables.fdb.filter(visible),
      networkd: site.hasNetworkd ? Object.fromEntries(statuses) : {},
      log: [...site.log],
      events: isMain ? [...this.events.events] : [],
      eventGap: this.events.gap,
    };
  }

  /** `before` runs first, to wait for something to change. */
  async look(before: string[] = []): Promise<Snapshot> {
    for (let tries = 0; tries < 100; tries++) {
      const snapshot = await this.#tryLook(tries === 0 ? before : []);
      if (snapshot) return snapshot;
    }
    throw new MachineError("the kernel's tables never held still to be read");
  }

  /** Undefined if the tables changed as they were read. */
  async #tryLook(before: string[]): Promise<Snapshot | undefined> {
    const reads = this.#sites.flatMap((site) => [
      ...this.#dumper.script(site.id),
      ...(site.hasNetworkd ? [`print_status ${site.id} ${site.statusFolder}`] : []),
      ...(site === this.main && site.hasNetworkd ? ['print_clients main'] : []),
      ...(site === this.main ? [] : [`section leases.${site.id}; print_file ${RUN}/${site.id}/leases`]),
    ]);
    const mark = (name: string) => `section ${name}; printf %s "$MARK"`;
    const answer = await this.channel.ask(
      [...before, 'await_idle $PATIENCE', mark('first'), ...reads, 'print_news; take_mark', mark('second')].join('\n'),
    );
    this.readNews(answer);
    const [first = '', second = ''] = [answer.sections.get('first'), answer.sections.get('second')];
    const marks = words(`${first} ${second}`).map((word) => word.split('=') as [string, string]);
    const droppedAt = marks.flatMap(([name, port]) => (name === 'dropped' ? [port] : []));
    if (droppedAt.includes(this.monitorPid)) this.events.gap = 'the kernel dropped notifications';

    const states = new Map<Site, State>();
    for (const site of this.#sites) {
      const tables = this.#dumper.read(site.id, answer);
      if (!tables) return undefined;
      states.set(site, this.#stateOf(site, tables, answer));
    }
    const peers = [...this.cables].flatMap(([name, { site }]) => (site && states.has(site) ? [{ name, site }] : []));
    return {
      still: first === second && !first.includes('busy'),
      busy: new Map(marks.flatMap(([name, word]) => (word.startsWith('busy:') ? [[name, word.slice(5)]] : []))),
      gone: marks.flatMap(([name, word]) => (word === 'gone' ? [name] : [])),
      networkdLostEvents: droppedAt.some((port) => port !== this.monitorPid),
      state: states.get(this.main) as State,
      asking: readClients(answer, states.get(this.main) as State),
      peers: Object.fromEntries(peers.map(({ name, site }) => [name, states.get(site) as State])),
      clients: Object.fromEntries(
        peers.map(({ name, site }) => [
          name,
          readClient(site.dnsmasqLog, answer.sections.get(`leases.${site.id}`) ?? ''),
        ]),
      ),
    };
  }
}
