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
import type { Table } from './table.ts';
import * as v from './values.ts';

const selector: v.Value = (text) => (text.toLowerCase() === 'all' ? 'all' : v.shortPrefix(v.cidr(text)));

const mark: v.Value = (text) =>
  text
    .split('/')
    .map((part) => `0x${BigInt(v.integer(part)).toString(16)}`)
    .join('/')
    .replace('/0xffffffff', '');

const range: v.Value = (text) => [...new Set(text.split('-').map(v.integer))].join('-');

const ACTIONS = words('blackhole unreachable prohibit nop');

const grammar: Grammar = {
  words: {
    from: { value: selector },
    to: { value: selector },
    tos: { value: v.typeOfService, aliases: ['dsfield'] },
    fwmark: { value: mark },
    iif: { value: v.linkName },
    oif: { value: v.linkName },
    uidrange: { value: range },
    ipproto: { value: v.named('an IP protocol', { icmp: 1, tcp: 6, udp: 17, gre: 47, 'ipv6-icmp': 58, sctp: 132 }) },
    sport: { value: range },
    dport: { value: range },
    lookup: {
      value: (text) => (text === '[l3mdev-table]' ? text : v.routeTable(text)),
      json: 'table',
      aliases: ['table'],
    },
    suppress_prefixlength: { value: v.integer, json: 'suppress_prefixlen' },
    suppress_ifgroup: { value: v.anyWord },
    goto: { value: v.integer },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'] },
    priority: { value: v.integer, aliases: ['pref', 'preference', 'prio'] },
  },
  flags: ACTIONS,
};

function special(token: string, _rest: string[], entry: Entry): boolean {
  const key = token.toLowerCase();
  if (/^\d+:$/.test(key)) entry.priority = v.integer(key.slice(0, -1));
  else if (key === 'not') entry.not = true;
  else if (key === 'l3mdev') entry.lookup = '[l3mdev-table]';
  else if (/^(inet6?|-[46])$/.test(key)) entry.family = key.endsWith('6') ? 'inet6' : 'inet';
  else return key === '[detached]' || key === '[unresolved]';
  return true;
}

function parse(line: string, lenient?: boolean): Entry {
  const entry = readWords(grammar, tokenize(line), {}, { lenient, special });
  if (Object.keys(entry).length === 0) throw new InputError('a rule needs at least one word');
  for (const name of ['from', 'to']) {
    const prefix = field(entry, name);
    if (!prefix || prefix === 'all') continue;
    entry.family = v.familyOf(prefix);
    if (v.lengthOf(prefix) === 0) entry[name] = 'all';
  }
  return entry;
}

function fromJson(row: Json, family?: string): Entry {
  const pair = (first: unknown, second: unknown, between: string) =>
    second === undefined ? first : `${first}${between}${second}`;
  const span = (name: string) => row[name] ?? pair(row[`${name}_start`], row[`${name}_end`], '-');
  const entry = readJson(grammar, {
    ...row,
    from: pair(row.src, row.srclen, '/'),
    to: pair(row.dst, row.dstlen, '/'),
    fwmark: pair(row.fwmark, row.fwmask, '/'),
    uidrange: span('uid'),
    sport: span('sport'),
    dport: span('dport'),
    ...('l3mdev' in row && { table: '[l3mdev-table]' }),
    flags: [row.action],
  });
  return { ...entry, family, ...('not' in row && { not: true }) };
}

function print(entry: Entry): string {
  const showsFamily = [entry.from, entry.to].some((prefix) => prefix && prefix !== 'all');
  return [!showsFamily && entry.family, entry.not && 'not', ...printWords(grammar, entry)].filter(Boolean).join(' ');
}

const OWN_RULES = ['0 local', '32766 main', '32767 default', '1000 [l3mdev-table]'];

export const rules: Table = {
  noun: 'rule',
  dumps: [
    { command: 'ip rule show', family: 'inet' },
    { command: 'ip -6 rule show', family: 'inet6' },
  ],
  read: (output, family) => jsonRows(output).map((row) => fromJson(row, family)),
  parse,
  print,
  key: 'priority',
  fallbacks: { from: 'all', to: 'all', proto: 'unspec' },
  // An inverted rule does the opposite of the one that was asked for.
  strict: ['not'],
  automatic: (entry) => entry.proto === 'kernel' && OWN_RULES.includes(`${entry.priority} ${entry.lookup}`),
};
