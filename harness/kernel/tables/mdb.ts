import { type Grammar, type Json, jsonRows, printWords, readJson, readWords, tokenize } from '../grammar.ts';
import type { Table } from '../table.ts';
import * as v from '../values.ts';

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    port: { value: v.linkName },
    grp: { value: v.linkAddress },
    src: { value: v.address },
    vid: { value: v.vlanId },
  },
  flags: ['permanent', 'temp', 'offload', 'fast_leave', 'added_by_star_ex', 'blocked'],
};

export const mdb: Table = {
  noun: 'mdb entry',
  dumps: [{ command: 'bridge mdb show' }],
  read: (output) =>
    jsonRows(output)
      .flatMap((part) => (part.mdb ?? []) as Json[])
      .map((row) => readJson(grammar, { ...row, flags: [row.flags, row.state].flat() })),
  parse: (line, lenient) => readWords(grammar, tokenize(line), {}, { lenient }),
  print: (entry) => printWords(grammar, entry).join(' '),
  key: 'grp',
  fallbacks: {},
  strict: ['src'],
  linkFields: ['port'],
  automatic: (entry) => !entry.permanent || entry.added_by_star_ex === true,
};
