import { type Entry, field } from '../../kernel/grammar.ts';
import { configured, type State } from '../../kernel/state.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import * as v from '../../kernel/values.ts';
import { type Files, textOf } from '../../scenario/files.ts';
import { unitsOf, valuesOf } from '../../scenario/systemd-files.ts';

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

export const without = (entry: Entry, ...names: string[]): Entry =>
  Object.fromEntries(Object.entries(entry).filter(([name]) => !names.includes(name)));

/** A state's entries without what changes from run to run: lifetimes, and whatever is drawn or given out in turn. */
export class StableView {
  readonly #drawn = new Map<unknown, string>();
  readonly #priorities: number[];
  readonly #handles: number[];

  constructor(
    readonly state: State,
    files: Files,
  ) {
    const config = [...files.values()].map(textOf).join('\n').toLowerCase().replaceAll('address', 'Address');
    const settings = unitsOf(files, 'network').flatMap((unit) => unit.settings);
    this.#priorities = valuesOf(settings, 'RoutingPolicyRule', 'Priority').map(Number);
    this.#handles = settings.filter(({ key }) => key === 'Handle').map(({ value }) => Number.parseInt(value, 16));
    for (const address of configured(state, 'addresses')) {
      const range = drawnFrom(address, config);
      if (range) this.#drawn.set(address.address, range);
    }
  }

  #address(entry: Entry): Entry {
    const within = this.#drawn.get(entry.address);
    const plain = without(entry, 'valid_lft', 'preferred_lft', ...(entry.label === entry.dev ? ['label'] : []));
    return within ? { ...without(plain, 'address', 'brd'), within } : plain;
  }

  #route(entry: Entry): Entry {
    return without(
      entry,
      'expires',
      'error',
      ...(entry.pref === 'medium' ? ['pref'] : []),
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

  /** What was configured. */
  entries(name: TableName): Entry[] {
    const entries = configured(this.state, name);
    if (name === 'addresses') return entries.map((entry) => this.#address(entry));
    if (name === 'rules') return entries.map((entry) => this.#rule(entry));
    if (name === 'qdiscs') return entries.map((entry) => this.#qdisc(entry));
    if (name === 'classes')
      return entries.map((entry) => (this.#isGivenOut(entry.leaf) ? without(entry, 'leaf') : entry));
    // From 257, each router that advertises gets a nexthop object with a made-up id.
    if (name === 'nexthops') return entries.filter(({ proto }) => proto !== 'ra');
    return name === 'routes' ? entries.map((entry) => this.#route(entry)) : entries;
  }

  /** The same as lines, with those of the kernel's own entries that follow from the configuration. */
  lines(name: TableName): string[] {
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
              .map((entry) => this.#route(entry))
          : [];
    return [...this.entries(name), ...extra].map(tables[name].print);
  }
}
