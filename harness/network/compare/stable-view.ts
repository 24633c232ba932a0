import { type Entry, field } from '../../kernel/grammar.ts';
import { hasCarrier } from '../../kernel/links.ts';
import { configured, linkNamed, type State } from '../../kernel/state.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import { hopsOf } from '../../kernel/tables/route-lines.ts';
import * as v from '../../kernel/values.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { type ConfigFile, textOf } from '../../scenario/files.ts';
import { segmentsOf } from '../../scenario/peer-vlans.ts';
import { allPeers, machineFiles, type Peer, peerFiles, type Scenario, valuesOfSteps } from '../../scenario/scenario.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { valuesOf } from '../../scenario/systemd/section.ts';

const POOLS = ['192.168.0.0/16', '172.16.0.0/12', '10.0.0.0/8', 'fd00::/8'];

/** The range that an address was drawn from, if it is one that another run or version could draw otherwise. */
function drawnFrom(address: Entry, config: string): string | undefined {
  const own = String(address.address);
  if (config.includes(own)) return undefined;
  if (v.contains('169.254.0.0/16', own)) return '169.254.0.0/16';
  if (address.temporary || (address.family === 'inet6' && /prefixstable/i.test(config) && address.dynamic))
    return v.networkOf(`${own}/${address.prefixlen}`);
  const pooled = /^\s*Address\s*=\s*(0\.0\.0\.0|::)\//m.test(config) && !address.dynamic;
  return pooled ? POOLS.find((pool) => v.contains(pool, own)) : undefined;
}

/** The leases of each DHCPv4 server of which the machine holds several, since its links then raced for them. */
export function racedLeases({ addresses }: State, peers: Peer[]): string[] {
  const isHeld = (lease: string) => addresses.some(({ dynamic, address }) => dynamic && address === v.hostOf(lease));
  const servers = peers.flatMap(segmentsOf).map(({ dhcp4 }) => dhcp4?.lease ?? []);
  return servers.filter((leases) => leases.filter(isHeld).length > 1).flat();
}

export const without = (entry: Entry, ...names: string[]): Entry =>
  Object.fromEntries(Object.entries(entry).filter(([name]) => !names.includes(name)));

/** Leaves out the words that say nothing. */
const tidy = (entry: Entry): Entry =>
  without(
    entry,
    ...LIFETIMES,
    'error',
    ...(entry.label === entry.dev ? ['label'] : []),
    ...(entry.pref === 'medium' ? ['pref'] : []),
  );

/** The kernel lists the hops of an IPv6 route in the order in which they came. */
function withSortedHops(entry: Entry): Entry {
  const order = (a: Entry, b: Entry) => `${a.via} ${a.dev}`.localeCompare(`${b.via} ${b.dev}`);
  return entry.nexthops ? { ...entry, nexthops: hopsOf(entry).toSorted(order) } : entry;
}

/** A lifetime as `ip` prints it, in words or in JSON. */
const COUNTDOWN = /(_lft|expires) [1-9]|"(\w+_life_time|expires)": ?(?!4294967295)[1-9]/;

const LIFETIMES = ['valid_lft', 'preferred_lft'];

const isRunning = (lifetime: Entry[string]) => Number.parseInt(String(lifetime), 10) > 0;

/** Whether a link's attribute depends on the order in which networkd made the netdevs, or in which ports came up. */
export function followsArrival(state: State, name: string | undefined, attribute: string): boolean {
  const link = linkNamed(state, name);
  const isOfPort = attribute.startsWith('port.') || (attribute === 'address' && link?.kind !== 'bond');
  const master = isOfPort ? linkNamed(state, link?.master) : link;
  const ports = state.links.filter((each) => master && each.master === master.ifname);
  if (attribute === 'ifindex') return link?.kind !== undefined && link.link_netnsid === undefined;
  if (/^(port\.(no|id|designated_port|ad_aggregator_id)|root_port|ad_info)$/.test(attribute)) return ports.length > 1;
  const choosesOne = master?.kind === 'bond' && /backup|lb$/.test(String(master.mode)) && !master.primary;
  if (!choosesOne || ports.filter(hasCarrier).length < 2) return false;
  if (attribute !== 'address') return /^(active_slave|port\.state)$/.test(attribute);
  // Either the active port is given the bond's MAC, or the bond takes that port's.
  if (master.mode !== 'active-backup') return isOfPort;
  return master.fail_over_mac === (isOfPort ? 'follow' : 'active');
}

/**
 * A state without what is known to change from run to run: lifetimes, and whatever is drawn or given out in turn. A few
 * runs may agree on these by chance. Anything else that varies shows when runs are compared.
 */
export class StableView {
  readonly #drawn = new Map<unknown, string>();
  readonly #priorities: number[];
  readonly #handles: number[];
  readonly #config: string;

  constructor(
    readonly state: State,
    files: Iterable<[string, ConfigFile]>,
    { commands = [], raced = [] }: { commands?: string[]; raced?: string[] } = {},
  ) {
    const texts = [...[...files].map(([, file]) => textOf(file)), ...commands];
    this.#config = texts.join('\n').toLowerCase().replaceAll('address', 'Address');
    const settings = allSettings(files);
    this.#priorities = valuesOf(settings, 'RoutingPolicyRule.Priority').map(Number);
    this.#handles = settings.filter(({ key }) => key === 'Handle').map(({ value }) => Number.parseInt(value, 16));
    for (const address of configured(state, 'addresses')) {
      const range = drawnFrom(address, this.#config);
      if (range) this.#drawn.set(address.address, range);
    }
    for (const lease of raced) this.#drawn.set(v.hostOf(lease), v.networkOf(lease));
  }

  /** For a state at any step of a scenario, on the machine or at a peer. */
  static of(state: State, scenario: Scenario): StableView {
    return new StableView(state, [...machineFiles(scenario), ...peerFiles(scenario)], {
      commands: valuesOfSteps(scenario, 'run'),
      raced: racedLeases(
        state,
        allPeers(scenario).map(([, peer]) => peer),
      ),
    });
  }

  #address(entry: Entry): Entry {
    const within = this.#drawn.get(entry.address);
    const plain = without(entry, ...LIFETIMES.filter((name) => isRunning(entry[name])));
    return within ? { ...without(plain, 'address', 'brd'), within } : plain;
  }

  #route(entry: Entry): Entry {
    return without(
      entry,
      'expires',
      ...(this.#drawn.has(entry.src) ? ['src'] : []),
      ...(entry.proto === 'ra' ? ['nhid'] : []),
    );
  }

  /** A rule with no priority gets the one just below another rule's, in the order of arrival. */
  #rule(entry: Entry): Entry {
    const priority = Number(entry.priority);
    const automatic =
      !this.#priorities.includes(priority) && this.state.rules.some((other) => Number(other.priority) === priority + 1);
    return automatic ? without(entry, 'priority') : entry;
  }

  /** The kernel gives out handles from 8001, by a counter that all namespaces share. */
  #isGivenOut(id: Entry[string]): boolean {
    const handle = Number.parseInt(String(id), 16);
    return handle > 0x8000 && !this.#handles.includes(handle);
  }

  #qdisc(entry: Entry): Entry {
    const automatic = this.#isGivenOut(entry.handle) && !entry.parent?.toString().startsWith('ffff:');
    return without(entry, 'seed', 'direct_packets_stat', 'ver', ...(automatic ? ['handle'] : []));
  }

  /** An entry of the state, or some of its fields. */
  entry(name: TableName, entry: Entry): Entry {
    if (name === 'addresses') return this.#address(entry);
    if (name === 'rules') return this.#rule(entry);
    if (name === 'qdiscs') return this.#qdisc(entry);
    if (name === 'classes') return this.#isGivenOut(entry.leaf) ? without(entry, 'leaf') : entry;
    return name === 'routes' ? this.#route(entry) : entry;
  }

  /** The kernel draws a port for a WireGuard link that is given none. */
  #isDrawnPort(port: string | undefined): boolean {
    return (
      Number(port) > 0 && !this.#config.match(/\b(0x[\da-f]+|\d+)\b/g)?.some((word) => Number(word) === Number(port))
    );
  }

  /** What a check that is not about a table has found, unless that is left to chance. */
  value({ key, path, link }: Check, found: unknown): unknown {
    const [parent, name] = [path.at(-2), String(path.at(-1))];
    const varies =
      (key === 'links' && followsArrival(this.state, link, parent === 'port' ? `port.${name}` : name)) ||
      (key === 'wireguard' &&
        /^(listen-port|endpoint)$/.test(name) &&
        this.#isDrawnPort(/\d+$/.exec(`${found}`)?.[0])) ||
      (key === 'commands' && COUNTDOWN.test(String(found)));
    return varies ? undefined : found;
  }

  /** What was configured, or some of that. */
  entries(name: TableName, some = configured(this.state, name)): Entry[] {
    // From 257, each router that advertises gets a nexthop object with a made-up id.
    const kept = some.filter(({ proto }) => name !== 'nexthops' || proto !== 'ra');
    return kept.map((entry) => tidy(this.entry(name, entry)));
  }

  /** The same, with those of the kernel's own entries that follow from the configuration. */
  listed(name: TableName): Entry[] {
    const own = new Set(configured(this.state, name));
    const added = this.state[name].filter((entry) => !own.has(entry) && entry.dev !== 'lo');
    const isPooled = ({ dst }: Entry) =>
      dst !== '169.254.0.0/16' &&
      [...this.#drawn].some(([address, range]) => POOLS.includes(range) && v.contains(String(dst), String(address)));
    const extra =
      name === 'addresses'
        ? added
            .filter((entry) => v.contains('fe80::/64', field(entry, 'address') ?? ''))
            .map(({ dev }) => ({ within: 'fe80::/64', dev }))
        : name === 'routes'
          ? added
              .filter((entry) => !entry.table && !entry.type && entry.dst !== 'fe80::/64' && !isPooled(entry))
              .map((entry) => tidy(this.#route(entry)))
          : [];
    return [...this.entries(name), ...extra].map(withSortedHops);
  }

  lines(name: TableName): string[] {
    return this.listed(name).map(tables[name].print);
  }
}
