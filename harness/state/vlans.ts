import { InputError } from '../errors.ts';
import { type Entry, type Grammar, type Json, jsonRows, printWords, readWords, tokenize } from './grammar.ts';
import type { Table } from './table.ts';
import * as v from './values.ts';

const grammar: Grammar = {
  words: { dev: { value: v.linkName }, vid: { value: v.decimal, aliases: ['vlan'] } },
  flags: ['pvid', 'untagged', 'tagged'],
};

/** Takes `dev eth0 vid 10 pvid untagged`, and `eth0 10 PVID Egress Untagged` as `bridge vlan` prints it. */
function parse(line: string, lenient?: boolean): Entry {
  const tokens = tokenize(line).filter((token) => token.toLowerCase() !== 'egress');
  const [port = '', id = '', ...flags] = tokens;
  const printed = /^\d+$/.test(id) && !/^(dev|vid|vlan)$/i.test(port);
  const entry = readWords(grammar, printed ? ['dev', port, 'vid', id, ...flags] : tokens, {}, { lenient });
  if (!entry.dev && !entry.vid) throw new InputError('a VLAN needs "dev" or "vid"');
  return entry;
}

function fromJson(port: Json, row: Json): Entry[] {
  const flags = (row.flags ?? []) as string[];
  const first = Number(row.vlan);
  return Array.from({ length: Number(row.vlanEnd ?? first) - first + 1 }, (_, offset) => ({
    dev: String(port.ifname),
    vid: String(first + offset),
    ...(flags.includes('PVID') && { pvid: true }),
    [flags.includes('Egress Untagged') ? 'untagged' : 'tagged']: true,
  }));
}

export const vlans: Table = {
  noun: 'VLAN',
  dumps: [{ command: 'bridge vlan show' }],
  read: (output) =>
    jsonRows(output).flatMap((port) => ((port.vlans ?? []) as Json[]).flatMap((row) => fromJson(port, row))),
  parse,
  print: (entry) => printWords(grammar, entry).join(' '),
  key: 'vid',
  fallbacks: {},
  strict: [],
  continues: (line, previous) =>
    /^\s*\d+(\s|$)/.test(line) ? { line: `${parse(previous).dev} ${line.trim()}`, joins: false } : undefined,
  automatic: (entry) => entry.vid === '1' && entry.untagged === true,
};
