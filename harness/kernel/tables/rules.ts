import { InputError } from '../../support/errors.ts';
import { words } from '../../support/text.ts';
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
import type { Table } from '../table.ts';
import * as v from '../values.ts';
import { ipProtocol } from './ip-protocols.ts';

const selector: v.Value = (text) => (/^(all|any|default)$/i.test(text) ? 'all' : v.shortPrefix(v.cidr(text)));

const mark = v.masked(0xffffffff, (text) => v.hex(v.unsigned(text)));

const flowLabel = v.masked(0xfffff, (text) => v.hex(v.atMost(0xfffff, v.integer)(text)));

const port = v.atMost(0xffff, v.integer);
const ports: v.Value = (text) => (text.includes('-') ? v.range(port) : v.masked(0xffff, port))(text);

/** What `ip` prints in brackets after a link or a target that does not exist, by the word that it follows. */
const REMARKS = [
  { after: 'iif', text: '[detached]', name: 'iif_detached' },
  { after: 'oif', text: '[detached]', name: 'oif_detached' },
  { after: 'goto', text: '[unresolved]', name: 'unresolved' },
];

const ACTIONS = words('blackhole unreachable prohibit nop');

const grammar: Grammar = {
  words: {
    from: { value: selector },
    to: { value: selector },
    tos: { value: v.typeOfService, aliases: ['dsfield'] },
    dscp: { value: v.masked(63, v.dscp) },
    fwmark: { value: mark },
    iif: { value: v.linkName, aliases: ['dev'] },
    oif: { value: v.linkName },
    uidrange: { value: v.range(v.decimal) },
    ipproto: { value: ipProtocol },
    sport: { value: ports },
    dport: { value: ports },
    tun_id: { value: v.integer },
    flowlabel: { value: flowLabel },
    lookup: {
      value: (text) => (text === '[l3mdev-table]' ? text : v.routeTable(text)),
      json: 'table',
      aliases: ['table'],
    },
    suppress_prefixlength: { value: v.unsigned, json: 'suppress_prefixlen', aliases: ['sup_pl'] },
    suppress_ifgroup: { value: v.named('a group of links', { default: 0 }), aliases: ['sup_group'] },
    realms: { value: v.realms, aliases: ['realm'] },
    goto: { value: v.unsigned },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'] },
    priority: { value: v.unsigned, aliases: ['pref', 'preference', 'prio', 'order'] },
  },
  flags: ACTIONS,
};

function setOnce(entry: Entry, name: string, value: string): void {
  if ((entry[name] ?? value) !== value) throw new InputError(`the ${name} is both ${entry[name]} and ${value}`);
  entry[name] = value;
}

const action = v.oneOf("a rule's type", ACTIONS.join(' '));

function special(token: string, rest: string[], entry: Entry): boolean {
  const key = token.toLowerCase();
  if (/^\d+:$/.test(key)) setOnce(entry, 'priority', v.unsigned(key.slice(0, -1)));
  else if (key === 'not') entry.not = true;
  else if (key === 'type') entry[action(rest.shift() ?? '')] = true;
  else if (key === 'l3mdev') setOnce(entry, 'lookup', '[l3mdev-table]');
  else if (/^(inet6?|-[46])$/.test(key)) setOnce(entry, 'family', key.endsWith('6') ? 'inet6' : 'inet');
  else return readRemark(key, entry);
  return true;
}

function readRemark(key: string, entry: Entry): boolean {
  const last = Object.keys(entry).at(-1);
  const remark = REMARKS.find(({ after, text }) => text === key && after === last);
  if (remark) entry[remark.name] = true;
  return remark !== undefined;
}

function parse(line: string, lenient?: boolean): Entry {
  const entry = readWords(grammar, tokenize(line), {}, { lenient, special });
  if (Object.keys(entry).length === 0) throw new InputError('a rule needs at least one word');
  for (const name of ['from', 'to']) {
    const prefix = field(entry, name);
    if (!prefix || prefix === 'all') continue;
    setOnce(entry, 'family', v.familyOf(prefix));
    if (v.lengthOf(prefix) === 0) entry[name] = 'all';
  }
  return entry;
}

function fromJson(row: Json, family?: string): Entry {
  const pair = (first: unknown, second: unknown, between: string) =>
    second === undefined ? first : `${first}${between}${second}`;
  const span = (name: string) =>
    pair(row[name], row[`${name}_mask`], '/') ?? pair(row[`${name}_start`], row[`${name}_end`], '-');
  const entry = readJson(grammar, {
    ...row,
    from: pair(row.src, row.srclen, '/'),
    to: pair(row.dst, row.dstlen, '/'),
    fwmark: pair(row.fwmark, row.fwmask, '/'),
    dscp: pair(row.dscp, row.dscp_mask, '/'),
    flowlabel: pair(row.flowlabel, row.flowlabel_mask, '/'),
    realms: row.flow_to && `${row.flow_from ?? 0}/${row.flow_to}`,
    uidrange: span('uid'),
    sport: span('sport'),
    dport: span('dport'),
    ...('l3mdev' in row && { table: '[l3mdev-table]' }),
    flags: [row.action],
  });
  for (const { name } of REMARKS) if (name in row) entry[name] = true;
  return { ...entry, family, ...('not' in row && { not: true }) };
}

function print(entry: Entry): string {
  const showsFamily = [entry.from, entry.to].some((prefix) => prefix && prefix !== 'all');
  const shown = { ...entry };
  for (const { after, text, name } of REMARKS) if (entry[name]) shown[after] = `${entry[after]} ${text}`;
  return [!showsFamily && entry.family, entry.not && 'not', ...printWords(grammar, shown)].filter(Boolean).join(' ');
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
  fallbacks: {
    from: 'all',
    to: 'all',
    tos: 'default',
    ipproto: 'ip',
    fwmark: '0x0',
    tun_id: '0',
    realms: '0',
    proto: 'unspec',
  },
  // An inverted rule does the opposite of the one that was asked for.
  strict: ['not'],
  automatic: (entry) => entry.proto === 'kernel' && OWN_RULES.includes(`${entry.priority} ${entry.lookup}`),
};
