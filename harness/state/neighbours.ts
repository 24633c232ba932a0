import { words } from '../text.ts';
import { type Grammar, jsonRows, readJson } from './grammar.ts';
import { headedLines } from './headed.ts';
import type { Table } from './table.ts';
import * as v from './values.ts';

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    lladdr: { value: v.linkAddress },
    proto: { value: v.protocol, json: 'protocol' },
  },
  flags: words('router proxy extern_learn offload permanent noarp reachable stale delay probe failed incomplete'),
};

export const neighbours: Table = {
  noun: 'neighbour',
  dumps: [{ command: 'ip neighbour show' }, { command: 'ip neighbour show proxy' }],
  read: (output) =>
    jsonRows(output).map((row) => {
      const flags = ((row.state ?? []) as string[]).map((state) => state.toLowerCase());
      return { address: v.address(String(row.dst)), ...readJson(grammar, { ...row, flags }) };
    }),
  ...headedLines('address', v.address, grammar),
  fallbacks: {},
  strict: ['proxy'],
  automatic: (entry) => !entry.permanent && !entry.proxy,
};
