import type { Entry, State } from '../harness/index.ts';
import { configured } from '../harness/kernel/state.ts';
import { tables } from '../harness/kernel/tables/registry.ts';
import type { Opened } from '../harness/run/open-sandbox.ts';

/** Numbers that the kernel hands out in order of arrival: to links, to namespaces and to a bridge's ports. */
const INDEX = /^(ifindex|link_index|link_netnsid|port\.(id|no|designated_port))$/;

/** A bridge's timers, and the count of the addresses that it has learnt and not yet forgotten. */
const COUNTDOWN = /_timer$|^fdb_n_learned$/;

const flatten = (object: object, prefix = ''): [string, unknown][] =>
  Object.entries(object).flatMap(([name, value]): [string, unknown][] =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? flatten(value, `${prefix}${name}.`)
      : [[`${prefix}${name}`, value]],
  );

/** A line for each attribute. networkd keeps some of its lists in hash tables with a random key. */
const attributes = (subject: string, object: object): string[] =>
  flatten(object)
    .filter(([name]) => !INDEX.test(name) && !COUNTDOWN.test(name))
    .map(([name, value]) => `${subject} ${name} ${Array.isArray(value) ? value.toSorted().join(' ') : value}`);

function stateFacts(state: State): string[] {
  const temporary = new Set(state.addresses.flatMap((entry) => (entry.temporary ? [entry.address] : [])));
  const steady = (entry: Entry): Entry =>
    Object.fromEntries(
      Object.entries(entry).map(([name, value]) => {
        if (/_lft$|^expires$/.test(name) && value !== 'forever') return [name, 'finite'];
        return [name, temporary.has(value) ? 'random' : value];
      }),
    );
  const rows = (['addresses', 'routes', 'rules', 'nexthops', 'neighbours'] as const).flatMap((name) => {
    const { noun, print } = tables[name];
    const entries = name === 'neighbours' ? configured(state, name) : state[name];
    return entries.map((entry) => `${noun} ${print(steady(entry))}`);
  });
  return [
    ...state.links.flatMap((link) => attributes(`link ${link.ifname}`, link)),
    ...rows,
    ...Object.entries(state.networkd).flatMap(([link, status]) => attributes(`networkd ${link}`, status)),
  ];
}

/** All that two runs of one scenario must agree on, as lines. */
export const factsOf = ({ state, peers, problems }: Opened['settled']): string[] => [
  ...stateFacts(state),
  ...Object.entries(peers).flatMap(([link, peer]) => stateFacts(peer).map((fact) => `peer of ${link}: ${fact}`)),
  ...new Set(problems.map(({ link }) => `a problem with ${link ?? 'the network'}`)),
];

/** The lines that `one` has more often than `other`. */
export function surplus(one: string[], other: string[]): string[] {
  const left = [...other];
  return one.filter((line) => {
    const at = left.indexOf(line);
    if (at >= 0) left.splice(at, 1);
    return at < 0;
  });
}
