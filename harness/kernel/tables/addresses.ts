import { InputError } from '../../support/errors.ts';
import { didYouMean, words } from '../../support/text.ts';
import {
  type Entry,
  field,
  type Grammar,
  type Json,
  jsonRows,
  printWords,
  readJson,
  readWords,
  tokenize,
} from '../grammar.ts';
import { type EntryContext, implied, type Table } from '../table.ts';
import * as v from '../values.ts';

const protocol = v.named(
  "an address's protocol",
  { unspec: 0, kernel_lo: 1, kernel_ra: 2, kernel_ll: 3 },
  v.atMost(255, v.integer),
);

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    metric: { value: v.unsigned, aliases: ['priority', 'preference'] },
    brd: { value: (text) => (/^[+-]$/.test(text) ? text : v.address(text)), json: 'broadcast', aliases: ['broadcast'] },
    scope: { value: v.scope },
    label: { value: (text) => text },
    proto: { value: protocol, json: 'protocol' },
    valid_lft: { value: v.lifetime, json: 'valid_life_time' },
    preferred_lft: { value: v.lifetime, json: 'preferred_life_time' },
  },
  flags:
    words(`secondary temporary nodad optimistic dadfailed home deprecated tentative dynamic mngtmpaddr noprefixroute
    autojoin stable-privacy permanent primary`),
};

function readPrefix(text: string | undefined, entry: Entry, name: 'address' | 'peer'): void {
  if (text === undefined) throw new InputError(`the ${name} is missing`);
  if (entry[name]) throw new InputError(`"${name}" is given twice`);
  const prefix = v.cidr(text);
  entry[name] = v.hostOf(prefix);
  entry.family = v.familyOf(prefix);
  if (text.includes('/')) entry.prefixlen = String(v.lengthOf(prefix));
}

function parse(line: string, lenient?: boolean): Entry {
  const tokens = tokenize(line);
  const entry: Entry = {};
  // `ip -oneline address` starts with "2: eth0".
  const oneline = /^\d+:$/.test(tokens[0] ?? '');
  if (oneline) entry.dev = tokens.splice(0, 2)[1];
  const printed = /^inet6?$/i.test(tokens[0] ?? '') ? tokens.shift()?.toLowerCase() : undefined;
  if (tokens[0]?.toLowerCase() === 'local') tokens.shift();
  if (tokens[0]?.toLowerCase() === 'within') {
    entry.within = v.network(tokens.splice(0, 2)[1] ?? '');
    entry.family = v.familyOf(entry.within);
  } else {
    readPrefix(tokens.shift(), entry, 'address');
  }
  const special = (token: string, rest: string[]) => {
    const key = token.toLowerCase();
    if (key === 'peer' || key === 'remote') readPrefix(rest.shift(), entry, 'peer');
    else if (key === 'prefixlen') entry.prefixlen = v.atMost(128, v.integer)(rest.shift() ?? '');
    else if (printed !== 'inet' || !entry.scope || entry.label || !standsAsLabel(key, rest)) return false;
    else if (lenient || (oneline && rest.length > 0)) entry.label = token;
    else return readLabel(token, rest, entry);
    return true;
  };
  readWords(grammar, tokens, entry, { lenient, special });
  if (printed && printed !== entry.family) throw new InputError(`this is not an ${printed} address`);
  if (entry.brd === '+' || entry.brd === '-') entry.brd = derivedBroadcast(entry);
  return entry;
}

/** `brd +` sets the host's bits, and `brd -` clears them. */
function derivedBroadcast({ address, peer, prefixlen, family, brd }: Entry): string {
  if (family !== 'inet' || !address || !(Number(prefixlen) <= 30)) {
    throw new InputError(`"brd ${brd}" needs an IPv4 address with a prefix length of at most 30`);
  }
  const prefix = `${peer ?? address}/${prefixlen}`;
  return brd === '+' ? v.broadcastOf(prefix) : v.hostOf(v.networkOf(prefix));
}

/** `ip` prints an IPv4 address's label with no word before it, last but for the lifetimes. */
const standsAsLabel = (key: string, rest: string[]) =>
  !grammar.flags.includes(key) && !/_lft$/.test(key) && /^(valid_lft)?$/i.test(rest[0] ?? '');

/**
 * A written word in a label's place could be a mistake, which under `absent` would pass. So it is a label only in
 * the form `eth0:1` or with both lifetimes after it, as printed. Otherwise it names the link, as a label does by default.
 */
function readLabel(token: string, rest: string[], entry: Entry): boolean {
  if (Object.hasOwn(grammar.words, token.toLowerCase()) || token.startsWith('-')) return false;
  if (token !== entry.dev && /^[a-z-]{5,}$/i.test(token) && didYouMean(token, grammar.flags)) return false;
  if (!/^[^:]+:/.test(token) && !/^valid_lft \S+ preferred_lft \S+$/i.test(rest.join(' '))) {
    entry.dev ??= v.linkName(token);
    if (entry.dev !== token) return false;
  }
  entry.label = token;
  return true;
}

const UNKNOWN = "not shown by this image's iproute2";

/** The kernel's own protocols, as far as they follow from an address and its link's MAC. */
function deducedProtocol(entry: Entry, mac?: string): string {
  if (entry.address === '::1' && entry.dev === 'lo') return 'kernel_lo';
  if (entry.dynamic && entry.mngtmpaddr && !entry.noprefixroute) return 'kernel_ra';
  const fromMac = mac && v.isMac(mac) ? entry.address === linkLocalOf(mac) : isEui64(entry);
  return fromMac || (entry['stable-privacy'] && entry.scope === 'link') ? 'kernel_ll' : UNKNOWN;
}

function fromJson(link: Json, row: Json, showsProtocols: boolean): Entry {
  const { proto, ...entry } = readJson(grammar, { ...row, dev: link.ifname });
  readPrefix(`${row.local}/${row.prefixlen}`, entry, 'address');
  if (row.address) entry.peer = v.address(String(row.address));
  // Only newer iproute2 prints it, so it is not printed, and an address reads the same everywhere.
  entry[implied('proto')] =
    proto ?? (showsProtocols ? 'unspec' : deducedProtocol(entry, field(link as Entry, 'address')));
  return entry;
}

function print(entry: Entry): string {
  const length = entry.prefixlen ? `/${entry.prefixlen}` : '';
  const own = entry.peer ? `${entry.address} peer ${entry.peer}${length}` : `${entry.address}${length}`;
  const range = `within ${entry.within}${entry.prefixlen ? ` prefixlen ${entry.prefixlen}` : ''}`;
  return [entry.within ? range : own, ...printWords(grammar, entry)].join(' ');
}

function compare(name: string, pattern: Entry, entry: Entry, absent: boolean): boolean | undefined {
  if (name === 'proto') {
    const found = entry.proto ?? entry[implied('proto')] ?? deducedProtocol(entry);
    return found === pattern.proto || (absent && found === UNKNOWN && !String(pattern.proto).startsWith('kernel_'));
  }
  // `ip address show` selects by these two, and prints only their opposites.
  if (name === 'permanent') return !entry.dynamic;
  if (name === 'primary') return !entry.secondary && !entry.temporary;
  // One bit, which is printed as `temporary` for IPv6.
  if (name === 'secondary' || name === 'temporary') return Boolean(entry.secondary ?? entry.temporary);
  if (name === 'within') return v.contains(String(pattern.within), String(entry.address));
  if (name.endsWith('_lft')) return v.sameLifetime(String(pattern[name]), String(entry[name]));
  if (name === 'prefixlen' && !pattern.prefixlen) {
    return pattern.within !== undefined || entry.prefixlen === (entry.family === 'inet' ? '32' : '128');
  }
  // An address that failed duplicate address detection is listed, but of no use.
  if (name === 'dadfailed' && !pattern.dadfailed) return !entry.dadfailed;
  return undefined;
}

/** The link-local address that the kernel makes from a MAC. */
export function linkLocalOf(mac: string): string {
  const [first = '', b, c, d, e, f] = mac.split(':');
  return v.address(`fe80::${(Number.parseInt(first, 16) ^ 2).toString(16)}${b}:${c}ff:fe${d}:${e}${f}`);
}

const isEui64 = (entry: Entry) =>
  entry.prefixlen === '64' && /^fe80::([\da-f]+:)?[\da-f]{0,2}ff:fe[\da-f]{2}:[\da-f]+$/.test(String(entry.address));

/** A link that is up keeps its link-local address when its MAC changes. That is its oldest, which is listed last. */
function isFromFormerMac(entry: Entry, mac: string, all: Entry[]): boolean {
  if (!isEui64(entry)) return false;
  const derived = all.filter((each) => each.dev === entry.dev && isEui64(each));
  return derived.at(-1)?.address === entry.address && !derived.some((each) => each.address === linkLocalOf(mac));
}

function automatic(entry: Entry, { links, addresses: all }: EntryContext): boolean {
  const own = field(entry, 'address') ?? '';
  if (entry.dev === 'lo') return own === '127.0.0.1' || own === '::1';
  const link = links.find((each) => each.ifname === entry.dev);
  // A sit tunnel gives itself IPv4-compatible addresses.
  if (link?.kind === 'sit' && entry.prefixlen === '96') return true;
  if (!v.contains('fe80::/64', own)) return false;
  const mac = String(link?.address);
  if (!v.isMac(mac) || link?.kind === 'ipvlan' || entry['stable-privacy'] || own === linkLocalOf(mac)) return true;
  return link?.inet6_addr_gen_mode === 'eui64' && isFromFormerMac(entry, mac, all);
}

export const addresses: Table = {
  noun: 'address',
  dumps: [{ command: 'ip address show' }],
  read(output) {
    const showsProtocols = /"local":[^{}]*"protocol":/.test(output);
    return jsonRows(output).flatMap((link) =>
      ((link.addr_info ?? []) as Json[]).flatMap((row) => (row.local ? [fromJson(link, row, showsProtocols)] : [])),
    );
  },
  parse,
  print,
  key: 'address',
  fallbacks: { metric: '0' },
  strict: ['prefixlen', 'dadfailed'],
  compare,
  continues: (line) => (/^\s*valid_lft\s/i.test(line) ? { line, joins: true } : undefined),
  automatic,
};
