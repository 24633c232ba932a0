import { InputError } from '../errors.ts';
import { words } from '../text.ts';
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
} from './grammar.ts';
import type { Surroundings, Table } from './table.ts';
import * as v from './values.ts';

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    metric: { value: v.integer },
    brd: { value: v.address, json: 'broadcast', aliases: ['broadcast'] },
    scope: { value: v.scope },
    label: { value: (text) => text },
    proto: { value: v.anyWord, json: 'protocol' },
    valid_lft: { value: v.lifetime, json: 'valid_life_time' },
    preferred_lft: { value: v.lifetime, json: 'preferred_life_time' },
  },
  flags:
    words(`secondary temporary nodad optimistic dadfailed home deprecated tentative dynamic mngtmpaddr noprefixroute
    autojoin stable-privacy`),
};

function readPrefix(text: string | undefined, entry: Entry, name: 'address' | 'peer'): void {
  if (text === undefined) throw new InputError(`the ${name} is missing`);
  const prefix = v.cidr(text);
  entry[name] = v.hostOf(prefix);
  entry.family = v.familyOf(prefix);
  if (text.includes('/')) entry.prefixlen = String(v.lengthOf(prefix));
}

function parse(line: string, lenient?: boolean): Entry {
  const tokens = tokenize(line);
  const entry: Entry = {};
  // `ip -oneline address` starts with "2: eth0".
  if (/^\d+:$/.test(tokens[0] ?? '')) entry.dev = tokens.splice(0, 2)[1];
  const printed = /^inet6?$/i.test(tokens[0] ?? '') ? tokens.shift()?.toLowerCase() : undefined;
  if (tokens[0]?.toLowerCase() === 'within') {
    entry.within = v.network(tokens.splice(0, 2)[1] ?? '');
    entry.family = v.familyOf(entry.within);
  } else {
    readPrefix(tokens.shift(), entry, 'address');
  }
  const special = (token: string, rest: string[]) => {
    const key = token.toLowerCase();
    if (key === 'peer') readPrefix(rest.shift(), entry, 'peer');
    else if (key === 'prefixlen') entry.prefixlen = v.integer(rest.shift() ?? '');
    else if (printed === 'inet' && entry.scope && isLabel(key, rest)) entry.label = token;
    else return false;
    return true;
  };
  return readWords(grammar, tokens, entry, { lenient, special });
}

/** `ip` prints an IPv4 address's label with no word before it, last but for the lifetimes. */
const isLabel = (key: string, rest: string[]) =>
  !grammar.flags.includes(key) && !/_lft$/.test(key) && /^(valid_lft)?$/i.test(rest[0] ?? '');

function fromJson(link: Json, row: Json): Entry {
  const entry = readJson(grammar, { ...row, dev: link.ifname });
  readPrefix(`${row.local}/${row.prefixlen}`, entry, 'address');
  if (row.address) entry.peer = v.address(String(row.address));
  // Only newer iproute2 prints it, so it is left out to read the same everywhere.
  delete entry.proto;
  return entry;
}

function print(entry: Entry): string {
  const length = entry.prefixlen ? `/${entry.prefixlen}` : '';
  const own = entry.peer ? `${entry.address} peer ${entry.peer}${length}` : `${entry.address}${length}`;
  const range = `within ${entry.within}${entry.prefixlen ? ` prefixlen ${entry.prefixlen}` : ''}`;
  return [entry.within ? range : own, ...printWords(grammar, entry)].join(' ');
}

function compare(name: string, pattern: Entry, entry: Entry): boolean | undefined {
  if (name === 'proto') return true;
  if (name === 'within') return v.contains(String(pattern.within), String(entry.address));
  if (name.endsWith('_lft')) return v.sameLifetime(String(pattern[name]), String(entry[name]));
  if (name === 'prefixlen' && !pattern.prefixlen) {
    return pattern.within !== undefined || entry.prefixlen === (entry.family === 'inet' ? '32' : '128');
  }
  // An address that failed duplicate address detection is listed, but of no use.
  if (name === 'dadfailed' && !pattern.dadfailed) return !entry.dadfailed;
  return undefined;
}

function linkLocalOf(mac: string): string {
  const [first = '', b, c, d, e, f] = mac.split(':');
  return v.address(`fe80::${(Number.parseInt(first, 16) ^ 2).toString(16)}${b}:${c}ff:fe${d}:${e}${f}`);
}

function automatic(entry: Entry, { links }: Surroundings): boolean {
  const own = field(entry, 'address') ?? '';
  if (entry.dev === 'lo') return own === '127.0.0.1' || own === '::1';
  const link = links.find((each) => each.ifname === entry.dev);
  // A sit tunnel gives itself IPv4-compatible addresses.
  if (link?.kind === 'sit' && entry.prefixlen === '96') return true;
  if (!v.contains('fe80::/64', own)) return false;
  const mac = String(link?.address);
  return !v.isMac(mac) || link?.kind === 'ipvlan' || entry['stable-privacy'] === true || own === linkLocalOf(mac);
}

export const addresses: Table = {
  noun: 'address',
  dumps: [{ command: 'ip address show' }],
  read: (output) =>
    jsonRows(output).flatMap((link) =>
      ((link.addr_info ?? []) as Json[]).flatMap((row) => (row.local ? [fromJson(link, row)] : [])),
    ),
  parse,
  print,
  key: 'address',
  fallbacks: { metric: '0' },
  strict: ['prefixlen', 'dadfailed'],
  compare,
  continues: (line) => (/^\s*valid_lft\s/i.test(line) ? { line, joins: true } : undefined),
  automatic,
};
