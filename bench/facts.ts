import type { Entry } from '../harness/kernel/grammar.ts';
import type { Link } from '../harness/kernel/links.ts';
import { configured, type State } from '../harness/kernel/state.ts';
import { TABLE_NAMES, type TableName, tables } from '../harness/kernel/tables/registry.ts';
import { hopsOf } from '../harness/kernel/tables/route-lines.ts';

/** Numbers that the kernel hands out in order of arrival: to links, to devices, to namespaces and to a bridge's ports. */
const INDEX = /^(ifindex|link_index|link_netnsid|parentdev|port\.(id|no|designated_port))$/;

/** A bridge's timers, and the count of the addresses that it has learnt and not yet forgotten. */
const COUNTDOWN = /_timer$|^fdb_n_learned$/;

/** These follow from the kernel's version, its build and its number of processors. */
const OF_THE_KERNEL = /^(num_[rt]x_queues|vlan_(protocol|default_pvid|stats_\w+))$/;

/** The links that come with a tunnel's module, which netproof leaves out of its tables. */
const FALLBACK = /\b(tunl0|sit0|gre0|gretap0|erspan0|ip_vti0|ip6_vti0|ip6tnl0|ip6gre0)\b/;

/** The MAC in the id of a peer's bridge follows from that peer's machine id. */
const TREE_MAC = /(?<=(root_id|bridge_id) \w+)\..*/;

/** Its flags depend on whether the kernel or an init was the first to add it. */
const LOOPBACK = / ::1(\/128)? dev lo /;

/** The kernel numbers a qdisc that has no handle from a count of its own, htb counts packets, and netem draws a seed. */
const COUNTED = /(?<=^(qdisc|class) .* )8[\da-f]{3}(?=:)|(?<= (direct_packets_stat|seed) )\d+/g;

/** The kernel tells these only to a real root, so a scenario that expects one gets a VM of its own. */
const FOR_ROOT = /^ad_(actor_sys_prio|actor_system|user_port_key)$/;

/** What the kernel adds to these by itself depends on the traffic that there has been. */
const LEARNT: TableName[] = ['neighbours', 'fdb', 'mdb'];

const flatten = (object: object, prefix = ''): [string, unknown][] =>
  Object.entries(object).flatMap(([name, value]): [string, unknown][] =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? flatten(value, `${prefix}${name}.`)
      : [[`${prefix}${name}`, value]],
  );

/** A line for each attribute. networkd keeps some of its lists in hash tables with a random key. */
const attributes = (subject: string, object: object, counts: (name: string) => boolean = () => true): string[] =>
  flatten(object)
    .filter(([name]) => !INDEX.test(name) && !COUNTDOWN.test(name) && !FOR_ROOT.test(name) && counts(name))
    .map(([name, value]) => `${subject} ${name} ${Array.isArray(value) ? value.toSorted().join(' ') : value}`);

/** Whether two boots of one machine may give this attribute of a link different values. */
function isChance({ links }: State, link: Link, name: string): boolean {
  const bondAmong = (...names: unknown[]) =>
    links.find(({ ifname, kind }) => kind === 'bond' && names.includes(ifname));
  // An IPv6 tunnel draws its own address.
  if (name === 'permaddr') return /6$/.test(String(link.link_type));
  // A bridge takes a port's cost from its speed, and a bond's is that of the ports that it has at that moment.
  if (name === 'port.cost') return bondAmong(link.ifname, link.link) !== undefined;
  // Without a primary, the port that networkd happens to hand over first is the active one.
  const bond = bondAmong(link.ifname, link.master);
  if (bond?.mode !== 'active-backup' || bond.primary) return false;
  return (link === bond ? /^active_slave$/ : /^(port\.state|promiscuity|allmulti)$/).test(name);
}

function rowsOf(state: State, names: TableName[]): string[] {
  const temporary = new Set(state.addresses.flatMap((entry) => (entry.temporary ? [entry.address] : [])));
  const steady = (entry: Entry): Entry =>
    Object.fromEntries(
      Object.entries(entry).map(([name, value]) => {
        if (/_lft$|^expires$/.test(name) && !/^(forever|0)$/.test(String(value))) return [name, 'finite'];
        if (name === 'nexthops')
          return [name, hopsOf(entry).toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)))];
        return [name, temporary.has(value) ? 'random' : value];
      }),
    );
  return names.flatMap((name) => {
    const { noun, print } = tables[name];
    const entries = LEARNT.includes(name) ? configured(state, name) : state[name];
    return entries.map((entry) => `${noun} ${print(steady(entry))}`.replace(COUNTED, 'N'));
  });
}

/**
 * All that two runs of one scenario must agree on, as lines. If the other run was on another kernel, `otherKernel` is
 * its state, and only what both kernels tell counts.
 */
export function factsOf(state: State, otherKernel?: State): string[] {
  const links = state.links.flatMap((link) => {
    const twin = otherKernel?.links.find(({ ifname }) => ifname === link.ifname);
    const shared = twin && new Set(flatten(twin).map(([name]) => name));
    const counts = (name: string) =>
      !isChance(state, link, name) && (!shared || name === 'master' || (shared.has(name) && !OF_THE_KERNEL.test(name)));
    return attributes(`link ${link.ifname}`, link, counts).map((fact) => fact.replace(TREE_MAC, ''));
  });
  return [
    ...links,
    ...rowsOf(
      state,
      TABLE_NAMES.filter((name) => !otherKernel || name !== 'vlans'),
    ),
    ...Object.entries(state.networkd).flatMap(([link, status]) => attributes(`networkd ${link}`, status)),
  ].filter((fact) => !FALLBACK.test(fact) && !LOOPBACK.test(fact));
}

/** The lines that `one` has more often than `other`. */
export function surplus(one: string[], other: string[]): string[] {
  const left = [...other];
  return one.filter((line) => {
    const at = left.indexOf(line);
    if (at >= 0) left.splice(at, 1);
    return at < 0;
  });
}
