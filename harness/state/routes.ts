import { InputError } from '../errors.ts';
import { didYouMean, words } from '../text.ts';
import {
  type Entry,
  fallbacksOf,
  field,
  type Grammar,
  type Json,
  jsonRows,
  printWords,
  readJson,
  readWords,
  tokenize,
} from './grammar.ts';
import { unpaired } from './match.ts';
import { matches, type Surroundings, type Table } from './table.ts';
import * as v from './values.ts';

const TYPES = words('unicast local broadcast anycast multicast blackhole unreachable prohibit throw nat xresolve');
const METRICS = 'mtu window ssthresh cwnd advmss reordering hoplimit initcwnd initrwnd quickack fastopen_no_cookie';
const LOCKABLE = words(`${METRICS} rto_min congctl`);
const HOP_FIELDS = ['via', 'dev', 'weight', 'onlink'];

const milliseconds = v.measure('a time', 'ms', { ms: 1, s: 1000 });

const grammar: Grammar = {
  words: {
    from: { value: (text) => v.shortPrefix(v.network(text)) },
    nhid: { value: v.integer },
    tos: { value: v.typeOfService, aliases: ['dsfield'], fallback: 'default' },
    via: { value: v.address, json: 'gateway' },
    dev: { value: v.linkName, aliases: ['oif'] },
    table: { value: (text) => (/^(all|any)$/i.test(text) ? 'all' : v.routeTable(text)), fallback: 'main' },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'], fallback: 'boot' },
    scope: { value: v.scope, fallback: 'global' },
    src: { value: v.address, json: 'prefsrc' },
    metric: { value: v.integer, aliases: ['priority', 'preference'], fallback: '0' },
    weight: { value: v.integer },
    uid: { value: v.integer },
    expires: { value: v.lifetime },
    error: { value: v.integer },
    ...Object.fromEntries(words(METRICS).map((name) => [name, { value: v.integer }])),
    rto_min: { value: milliseconds },
    congctl: { value: v.anyWord, json: 'congestion' },
    pref: { value: v.oneOf('a preference', 'low medium high') },
  },
  flags: words('onlink dead pervasive linkdown offload trap notify rt_offload rt_trap'),
};

const hopsOf = (entry: Entry): Entry[] => (Array.isArray(entry.nexthops) ? entry.nexthops : []);

function special(token: string, rest: string[], entry: Entry): boolean {
  const key = token.toLowerCase();
  if (key === 'via' && /^inet6?$/i.test(rest[0] ?? '')) entry.viaFamily = rest.shift()?.toLowerCase();
  if (LOCKABLE.includes(key) && rest[0]?.toLowerCase() === 'lock') {
    entry[`${key} lock`] = true;
    rest.shift();
  }
  return key === 'cache';
}

function readDestination(text: string, entry: Entry): void {
  if (text.toLowerCase() === 'default') {
    entry.dst = 'default';
    return;
  }
  const hint = /^[a-z]+$/i.test(text) && didYouMean(text, ['default', ...TYPES]);
  if (hint) throw new InputError(`unknown word "${text}"${hint}`);
  const prefix = v.network(text);
  entry.family = v.familyOf(prefix);
  entry.dst = v.lengthOf(prefix) === 0 ? 'default' : v.shortPrefix(prefix);
}

/** `default` has no family of its own. `ip` writes `via inet6` only on an IPv4 route. */
function settleFamily(entry: Entry): void {
  const parts = [entry, ...hopsOf(entry)];
  const crossed = parts.some((part) => part.viaFamily === 'inet6');
  for (const part of parts) delete part.viaFamily;
  const witness = parts.map((part) => field(part, 'src') ?? field(part, 'from') ?? field(part, 'via')).find(Boolean);
  if (!entry.family && witness) entry.family = crossed ? 'inet' : v.familyOf(witness);
  if (entry.family === 'inet6' && parts.some((part) => field(part, 'via')?.match(/^[\d.]+$/))) {
    throw new InputError('an IPv6 route cannot have an IPv4 gateway');
  }
}

function parse(line: string, lenient?: boolean): Entry {
  const [main = [], ...hops] = line.split(/\snexthop\s/i).map(tokenize);
  const entry: Entry = {};
  if (TYPES.includes(main[0]?.toLowerCase() ?? '')) entry.type = main.shift()?.toLowerCase();
  const destination = main.shift();
  if (destination === undefined) throw new InputError('a route starts with its destination, or "default"');
  readDestination(destination, entry);
  readWords(grammar, main, entry, { lenient, special });
  if (hops.length > 0) entry.nexthops = hops.map((hop) => readWords(grammar, hop, {}, { lenient, special }));
  settleFamily(entry);
  return entry;
}

function readHop(row: Json): Entry {
  const metrics = Array.isArray(row.metrics) ? row.metrics[0] : undefined;
  return readJson(grammar, { gateway: (row.via as Json | undefined)?.host, ...row, ...metrics });
}

/** Only IPv6 routes have a `pref`, which is how a default route shows its family in a dump of both. */
function fromJson(row: Json): Entry {
  const entry: Entry = { ...readHop(row), family: row.pref === undefined ? 'inet' : 'inet6' };
  readDestination(String(row.dst), entry);
  if (row.type) entry.type = String(row.type);
  if (Array.isArray(row.nexthops)) entry.nexthops = row.nexthops.map(readHop);
  for (const [name, value] of Object.entries(routes.fallbacks)) if (entry[name] === value) delete entry[name];
  return entry;
}

function print(entry: Entry): string {
  const printHop = (hop: Entry) => {
    const crossed = entry.family === 'inet' && field(hop, 'via')?.includes(':');
    const locked = LOCKABLE.flatMap((name) => (hop[`${name} lock`] ? [[name, `lock ${hop[name]}`]] : []));
    return printWords(grammar, { ...hop, ...Object.fromEntries(locked), ...(crossed && { via: `inet6 ${hop.via}` }) });
  };
  const showsFamily = [entry, ...hopsOf(entry)].some((part) => part.via ?? part.src ?? part.from);
  const everything = entry.family === 'inet' ? '0.0.0.0/0' : '::/0';
  const destination = entry.dst === 'default' && entry.family && !showsFamily ? everything : entry.dst;
  const hops = hopsOf(entry).flatMap((hop) => ['nexthop', ...printHop(hop)]);
  return [entry.type, destination, ...printHop(entry), ...hops].filter(Boolean).join(' ');
}

function sameHops(pattern: Entry, entry: Entry, absent: boolean): boolean {
  const [wanted, found] = [hopsOf(pattern), hopsOf(entry)];
  if (!absent && wanted.length !== found.length) return false;
  const options = found.length > 0 ? found : [entry];
  const alone = (hop: Entry) => ({ ...hop, table: undefined });
  return unpaired(wanted, (hop) => options.filter((other) => matches(routes, hop, alone(other), absent))).length === 0;
}

function compare(name: string, pattern: Entry, entry: Entry, absent: boolean): boolean | undefined {
  if (name === 'table' && pattern.table === 'all') return true;
  if (name === 'expires') return v.sameLifetime(String(pattern.expires), String(entry.expires));
  if (name === 'nexthops') return sameHops(pattern, entry, absent);
  // A gateway that must be absent is not absent while it is one hop of several.
  if (absent && HOP_FIELDS.includes(name) && hopsOf(entry).length > 0) {
    return hopsOf(entry).some((hop) => HOP_FIELDS.every((each) => !pattern[each] || pattern[each] === hop[each]));
  }
  return undefined;
}

const prefixRoutes = new WeakMap<Entry[], Set<string>>();

/** The kernel puts its own routes in `local` and `main`, or in the table of the link's VRF. */
function inKernelsTable(entry: Entry, links: Surroundings['links']): boolean {
  const link = links.find((each) => each.ifname === entry.dev);
  const vrf = [link, link?.port as Json | undefined].find((each) => each?.kind === 'vrf');
  const table = entry.table ?? 'main';
  if (entry.type && table === 'local') return true;
  return vrf ? table === v.routeTable(String(vrf.table)) : !entry.type && table === 'main';
}

/** `Protocol=kernel` can be configured, so the protocol alone does not prove that the kernel made a route. */
function automatic(entry: Entry, { addresses, links }: Surroundings): boolean {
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
  // The dump also holds multicast forwarding entries, which have no `dst` of the usual kind.
  read: (output) => jsonRows(output).flatMap((row) => (row.dst ? [fromJson(row)] : [])),
  parse,
  print,
  key: 'dst',
  fallbacks: { ...fallbacksOf(grammar), type: 'unicast' },
  strict: ['type', 'via', 'table', 'nexthops'],
  strictWhenAbsent: ['table'],
  compare,
  continues: (line) => (/^\s*nexthop\s/i.test(line) ? { line, joins: true } : undefined),
  automatic,
};
