import { words } from '../text.ts';
import { type Grammar, type Json, jsonRows, printWords, readJson, readWords, tokenize } from './grammar.ts';
import type { Table } from './table.ts';
import * as v from './values.ts';

/** Members as `1/2,10`: ids with a weight after a comma, where it is not 1. */
const group: v.Value = (text) =>
  text
    .split('/')
    .map((member) => member.split(',').map(v.integer).join(',').replace(/,1$/, ''))
    .sort()
    .join('/');

const grammar: Grammar = {
  words: {
    id: { value: v.integer },
    group: { value: group },
    via: { value: v.address, json: 'gateway' },
    dev: { value: v.linkName },
    scope: { value: v.scope },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'] },
  },
  flags: words('blackhole onlink dead linkdown fdb'),
};

const members = (row: Json) =>
  (row.group as Json[] | undefined)?.map(({ id, weight = 1 }) => `${id},${weight}`).join('/');

export const nexthops: Table = {
  noun: 'nexthop',
  dumps: [{ command: 'ip nexthop show' }],
  read: (output) => jsonRows(output).map((row) => readJson(grammar, { ...row, group: members(row) })),
  parse: (line, lenient) => readWords(grammar, tokenize(line), {}, { lenient }),
  print: (entry) => printWords(grammar, entry).join(' '),
  key: 'id',
  fallbacks: { scope: 'global', proto: 'unspec' },
  strict: ['via', 'group', 'blackhole'],
  automatic: () => false,
};
