import { InputError } from '../../support/errors.ts';
import { didYouMean, words } from '../../support/text.ts';
import {
  type Entry,
  fallbacksOf,
  field,
  type Grammar,
  type Json,
  printWords,
  readJson,
  readWords,
  tokenize,
} from '../grammar.ts';
import * as v from '../values.ts';
import { encapIn, readEncap, withEncapText } from './route-encap.ts';
import { lockedMetrics, METRICS, metricsIn, prepareMetric } from './route-metrics.ts';

const TYPES = words('unicast local broadcast anycast multicast blackhole unreachable prohibit throw nat xresolve');

/** What only the answer to `ip route get` has. */
const ANSWER_WORDS = ['cache', 'uid', 'mark', 'iif'];

/** What belongs to one hop of several. Any other word after `nexthop` is about the whole route. */
const OF_A_HOP = /^(via|viaFamily|dev|weight|realms|encap.*|onlink|dead|pervasive|linkdown|offload|trap|unresolved)$/;

const preference: v.Value = (text) =>
  v.oneOf('a preference', 'low medium high')(v.named('a preference', { medium: 0, high: 1, low: 3 })(text));

const grammar: Grammar = {
  words: {
    from: { value: (text) => v.shortPrefix(v.network(text)) },
    nhid: { value: v.unsigned },
    encap: { value: v.anyWord },
    tos: { value: v.typeOfService, aliases: ['dsfield'], fallback: 'default' },
    via: { value: v.address, json: 'gateway' },
    dev: { value: v.linkName, aliases: ['oif'] },
    table: { value: (text) => (/^(all|any)$/i.test(text) ? 'all' : v.routeTable(text)), fallback: 'main' },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'], fallback: 'boot' },
    scope: { value: v.scope, fallback: 'global' },
    src: { value: v.address, json: 'prefsrc' },
    metric: { value: v.unsigned, aliases: ['priority', 'preference'], fallback: '0' },
    mark: { value: v.unsigned, fallback: '0' },
    realms: { value: v.realms, aliases: ['realm'], fallback: '0' },
    weight: { value: v.atMost(256, v.integer), fallback: '1' },
    uid: { value: v.unsigned },
    cache: { value: v.anyWord },
    expires: { value: v.lifetime },
    error: { value: v.integer },
    ...METRICS,
    iif: { value: v.linkName },
    pref: { value: preference },
    // `ip` prints it with this spelling.
    'ttl-propagate': { value: v.oneOf('a switch', 'enabled disabled'), aliases: ['ttl-propogate'] },
  },
  flags: words('onlink dead pervasive linkdown unresolved offload trap notify rt_offload rt_trap rt_offload_failed'),
};

export const FALLBACKS: Record<string, string> = { ...fallbacksOf(grammar), type: 'unicast' };

export const hopsOf = (entry: Entry): Entry[] => (Array.isArray(entry.nexthops) ? entry.nexthops : []);

function readPart(tokens: string[], entry: Entry, lenient?: boolean): Entry {
  const special = (token: string, rest: string[]) => {
    const key = token.toLowerCase();
    if (key === 'via' && /^inet6?$/i.test(rest[0] ?? '')) entry.viaFamily = rest.shift()?.toLowerCase();
    prepareMetric(key, rest, entry);
    if (key === 'encap') readEncap(rest, entry, lenient);
    if (key === 'cache') entry.cache = /^<.+>$/.test(rest[0] ?? '') ? rest.shift()?.toLowerCase() : true;
    return key === 'encap' || key === 'cache';
  };
  return readWords(grammar, tokens, entry, { lenient, special });
}

function readHop(tokens: string[], route: Entry, lenient?: boolean): Entry {
  const said = Object.entries(readPart(tokens, {}, lenient));
  for (const [name, value] of said.filter(([each]) => !OF_A_HOP.test(each))) {
    if (route[name] !== undefined) throw new InputError(`"${name}" is given twice`);
    route[name] = value;
  }
  return Object.fromEntries(said.filter(([name]) => OF_A_HOP.test(name)));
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
  for (const part of parts) {
    if (part.viaFamily && part.viaFamily !== v.familyOf(String(part.via))) {
      throw new InputError(`"${part.via}" is not an ${part.viaFamily} address`);
    }
    delete part.viaFamily;
  }
  const anyAddress = parts.map((part) => field(part, 'src') ?? field(part, 'from') ?? field(part, 'via')).find(Boolean);
  if (!entry.family && anyAddress) entry.family = crossed ? 'inet' : v.familyOf(anyAddress);
  if (entry.family === 'inet6' && parts.some((part) => field(part, 'via')?.match(/^[\d.]+$/))) {
    throw new InputError('an IPv6 route cannot have an IPv4 gateway');
  }
}

/** Reads a route, or an answer of `ip route get`. */
export function parseAnswer(line: string, lenient?: boolean): Entry {
  const [main = [], ...hops] = line.split(/\snexthop\s/i).map(tokenize);
  const entry: Entry = {};
  if (main[0]?.toLowerCase() === 'to') main.shift();
  if (TYPES.includes(main[0]?.toLowerCase() ?? '')) entry.type = main.shift()?.toLowerCase();
  const destination = main.shift();
  if (destination === undefined) throw new InputError('a route starts with its destination, or "default"');
  readDestination(destination, entry);
  readPart(main, entry, lenient);
  if (hops.length > 0) entry.nexthops = hops.map((hop) => readHop(hop, entry, lenient));
  settleFamily(entry);
  return entry;
}

export function parse(line: string, lenient?: boolean): Entry {
  const entry = parseAnswer(line, lenient);
  const stray = !lenient && ANSWER_WORDS.find((name) => entry[name]);
  if (stray)
    throw new InputError(`no route in a table has "${stray}"; an answer of "ip route get" goes under route-get`);
  return entry;
}

function partFromJson(row: Json): Entry {
  const flow = row.flow as Json | undefined;
  const entry = readJson(grammar, {
    gateway: (row.via as Json | undefined)?.host,
    ...row,
    ...metricsIn(row),
    realms: flow && `${flow.from ?? 0}/${flow.to}`,
    encap: undefined,
    cache: undefined,
  });
  if (Array.isArray(row.cache)) entry.cache = row.cache.length > 0 ? `<${row.cache.join(',')}>` : true;
  return Object.assign(entry, encapIn(row));
}

/** Only IPv6 routes have a `pref`, which is how a default route shows its family in a dump of both. */
export function fromJson(row: Json): Entry {
  const entry: Entry = { ...partFromJson(row), family: row.pref === undefined ? 'inet' : 'inet6' };
  readDestination(String(row.dst), entry);
  if (row.type) entry.type = String(row.type);
  if (Array.isArray(row.nexthops)) entry.nexthops = row.nexthops.map(partFromJson);
  for (const name of Object.keys(entry)) if (entry[name] === FALLBACKS[name]) delete entry[name];
  return entry;
}

export function print(entry: Entry): string {
  const printHop = (hop: Entry) => {
    const crossed = entry.family === 'inet' && field(hop, 'via')?.includes(':');
    return printWords(grammar, {
      ...withEncapText(hop),
      ...lockedMetrics(hop),
      ...(crossed && { via: `inet6 ${hop.via}` }),
    });
  };
  const showsFamily = [entry, ...hopsOf(entry)].some((part) => part.via ?? part.src ?? part.from);
  const everything = entry.family === 'inet' ? '0.0.0.0/0' : '::/0';
  const destination = entry.dst === 'default' && entry.family && !showsFamily ? everything : entry.dst;
  const hops = hopsOf(entry).flatMap((hop) => ['nexthop', ...printHop(hop)]);
  return [entry.type, destination, ...printHop(entry), ...hops].filter(Boolean).join(' ');
}
