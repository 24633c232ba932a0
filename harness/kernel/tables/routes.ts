import { type Entry, type Json, jsonRows } from '../grammar.ts';
import { unpaired } from '../pairing.ts';
import { type EntryContext, matches, type Table } from '../table.ts';
import * as v from '../values.ts';
import { nestEncaps } from './route-encap.ts';
import { FALLBACKS, fromJson, hopsOf, parse, print } from './route-lines.ts';

const HOP_FIELDS = /^(via|dev|weight|onlink|realms|encap.*)$/;

/** `ip route add` puts these in the local table unless it is told otherwise. */
const LOCAL_TYPES = /^(local|broadcast|anycast|nat)$/;

function sameHops(pattern: Entry, entry: Entry, absent: boolean): boolean {
  const [wanted, found] = [hopsOf(pattern), hopsOf(entry)];
  if (!absent && wanted.length !== found.length) return false;
  const options = found.length > 0 ? found : [entry];
  const alone = (hop: Entry) => ({ ...hop, table: undefined });
  return unpaired(wanted, (hop) => options.filter((other) => matches(routes, hop, alone(other), absent))).length === 0;
}

function compare(name: string, pattern: Entry, entry: Entry, absent: boolean): boolean | undefined {
  if (name === 'table' && pattern.table === 'all') return true;
  if (name === 'table' && !pattern.table && !pattern.whole && LOCAL_TYPES.test(String(pattern.type))) {
    return entry.table === undefined || entry.table === 'local';
  }
  // The kernel lists a nexthop object's gateways and type with each route that uses it.
  if (pattern.nhid && !pattern.whole && pattern[name] === undefined && /^(via|nexthops|type)$/.test(name)) return true;
  if (name === 'features' && absent) {
    return String(pattern.features)
      .split(' ')
      .every((feature) => String(entry.features).includes(feature));
  }
  if (name === 'cache' && pattern.cache === true) return entry.cache !== undefined;
  if (name === 'expires') return v.sameLifetime(String(pattern.expires), String(entry.expires));
  if (name === 'nexthops') return sameHops(pattern, entry, absent);
  // A gateway that must be absent is not absent while it is one hop of several.
  if (absent && HOP_FIELDS.test(name) && hopsOf(entry).length > 0) {
    const asked = Object.keys(pattern).filter((each) => HOP_FIELDS.test(each));
    return hopsOf(entry).some((hop) => asked.every((each) => pattern[each] === hop[each]));
  }
  return undefined;
}

const prefixRoutes = new WeakMap<Entry[], Set<string>>();

/** The kernel puts its own routes in `local` and `main`, or in the table of the link's VRF. */
function inKernelsTable(entry: Entry, links: EntryContext['links']): boolean {
  const link = links.find((each) => each.ifname === entry.dev);
  const vrf = [link, link?.port as Json | undefined].find((each) => each?.kind === 'vrf');
  const table = entry.table ?? 'main';
  if (entry.type && table === 'local') return true;
  return vrf ? table === v.routeTable(String(vrf.table)) : !entry.type && table === 'main';
}

/** `Protocol=kernel` can be configured, so the protocol alone does not prove that the kernel made a route. */
function automatic(entry: Entry, { addresses, links }: EntryContext): boolean {
  if (entry.type === 'multicast' && entry.dst === 'ff00::/8') return inKernelsTable(entry, links);
  if (entry.proto !== 'kernel' || entry.via || entry.nexthops || !inKernelsTable(entry, links)) return false;
  if (entry.type) return ['local', 'broadcast', 'anycast'].includes(String(entry.type));
  const prefixOf = (own: Entry) =>
    `${own.dev} ${v.shortPrefix(v.networkOf(`${own.peer ?? own.address}/${own.prefixlen}`))}`;
  const known =
    prefixRoutes.get(addresses) ??
    new Set(addresses.flatMap((own) => [prefixOf(own), prefixOf({ ...own, peer: undefined })]));
  prefixRoutes.set(addresses, known);
  return entry.dst === 'fe80::/64' || known.has(`${entry.dev} ${entry.dst}`);
}

/** Reads a line that `ip` printed. Only IPv6 routes have a `pref`. */
export function readPrinted(line: string): Entry {
  const entry = parse(line, true);
  return { family: entry.pref ? 'inet6' : 'inet', ...entry };
}

export const routes: Table = {
  noun: 'route',
  dumps: [{ command: 'ip route show table all' }],
  // The dump also holds multicast forwarding entries and MPLS routes, which have no `dst` of the usual kind.
  read: (output) =>
    jsonRows(nestEncaps(output)).flatMap((row) => (/^default$|[.:]/.test(String(row.dst)) ? [fromJson(row)] : [])),
  parse,
  print,
  key: 'dst',
  fallbacks: FALLBACKS,
  strict: ['type', 'via', 'table', 'nexthops'],
  strictWhenAbsent: ['table'],
  compare,
  continues: (line) => (/^\s*nexthop\s/i.test(line) ? { line, joins: true } : undefined),
  automatic,
};
