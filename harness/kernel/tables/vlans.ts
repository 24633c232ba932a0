import { InputError } from '../../support/errors.ts';
import { type Entry, type Grammar, type Json, jsonRows, printWords, readWords, tokenize } from '../grammar.ts';
import { implied, type Table } from '../table.ts';
import * as v from '../values.ts';

const grammar: Grammar = {
  words: { dev: { value: v.linkName }, vid: { value: v.range(v.vlanId), aliases: ['vlan'] } },
  flags: ['pvid', 'untagged', 'tagged', 'self', 'master'],
};

/** Takes `dev eth0 vid 10 pvid untagged`, and `eth0 10 PVID Egress Untagged` as `bridge vlan` prints it. */
function parse(line: string, lenient?: boolean): Entry {
  const tokens = tokenize(line).filter((token) => token.toLowerCase() !== 'egress');
  const [port = '', id = '', ...flags] = tokens;
  const printed = /^\d+(-\d+)?$/.test(id) && !/^(dev|vid|vlan)$/i.test(port);
  const entry = readWords(grammar, printed ? ['dev', port, 'vid', id, ...flags] : tokens, {}, { lenient });
  if (!entry.dev && !entry.vid) throw new InputError('a VLAN needs "dev" or "vid"');
  if (entry.tagged && entry.untagged) throw new InputError('a VLAN is "tagged" or "untagged", not both');
  if (entry.pvid && expand(entry).length > 1) throw new InputError('only one VLAN can be the "pvid", not a range');
  return entry;
}

function expand(entry: Entry): Entry[] {
  const [first = 0, last] = String(entry.vid).split('-').map(Number);
  if (last === undefined) return [entry];
  return Array.from({ length: last - first + 1 }, (_, offset) => ({ ...entry, vid: String(first + offset) }));
}

function fromJson(port: Json, row: Json): Entry[] {
  const flags = (row.flags ?? []) as string[];
  return expand({
    dev: String(port.ifname),
    vid: row.vlanEnd ? `${row.vlan}-${row.vlanEnd}` : String(row.vlan),
    ...(flags.includes('PVID') && { pvid: true }),
    [flags.includes('Egress Untagged') ? 'untagged' : 'tagged']: true,
  });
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
    /^\s*\d+(-\d+)?(\s|$)/.test(line) ? { line: `${parse(previous).dev} ${line.trim()}`, joins: false } : undefined,
  expand,
  complete: (entry, link) => ({ ...entry, [implied(link.kind === 'bridge' ? 'self' : 'master')]: true }),
  automatic: (entry) => entry.vid === '1' && entry.untagged === true,
};
