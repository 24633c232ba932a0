import { InputError } from '../../support/errors.ts';
import { words } from '../../support/text.ts';
import { type Entry, type Grammar, jsonRows, readJson } from '../grammar.ts';
import type { EntryContext, Table } from '../table.ts';
import * as v from '../values.ts';
import { headedLines } from './fdb-and-neighbour-lines.ts';

const STATES = {
  none: 0,
  incomplete: 1,
  reachable: 2,
  stale: 4,
  delay: 8,
  probe: 16,
  failed: 32,
  noarp: 64,
  permanent: 128,
};
const STATE_NAMES = Object.keys(STATES);

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName },
    lladdr: { value: v.linkAddress },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'] },
  },
  flags: [...words('router proxy managed extern_learn offload'), ...STATE_NAMES],
};

const lines = headedLines('address', v.address, grammar);

const state = (text: string) => v.oneOf('a state', STATE_NAMES.join(' '))(v.named('a state', STATES)(text));

const statesOf = (entry: Entry) => STATE_NAMES.filter((name) => entry[name]);

/** `ip` prints nothing for the state `none`. */
const withState = (entry: Entry): Entry =>
  entry.proxy || statesOf(entry).length > 0 ? entry : { ...entry, none: true };

function parse(line: string, lenient?: boolean): Entry {
  const printed = line
    .replace(/^\s*to\s+/i, '')
    .replace(/^\s*proxy\s+(\S+)/i, '$1 proxy')
    .replace(/(?<!\sdev)\snud\s+(\S+)/gi, (_, name) => ` ${state(name)}`);
  const entry = lines.parse(printed, lenient);
  if (lenient) return withState(entry);
  if (statesOf(entry).length > 1)
    throw new InputError(`a neighbour has one state, not ${statesOf(entry).join(' and ')}`);
  return entry;
}

/** The kernel needs no ARP for a group, for a broadcast, or on a link that does without. */
function automatic(entry: Entry, { links }: EntryContext): boolean {
  if (entry.permanent || entry.proxy || entry.managed || entry.extern_learn) return false;
  if (!entry.noarp || !/^.[02468ace]:/.test(String(entry.lladdr))) return true;
  const flags = links.find(({ ifname }) => ifname === entry.dev)?.flags ?? [];
  return flags.some((flag) => /^(NOARP|LOOPBACK|POINTOPOINT)$/.test(flag));
}

export const neighbours: Table = {
  noun: 'neighbour',
  dumps: [{ command: 'ip neighbour show nud all' }, { command: 'ip neighbour show proxy' }],
  read: (output) =>
    jsonRows(output).map((row) => {
      const flags = ((row.state ?? []) as string[]).map((name) => name.toLowerCase());
      return withState({ address: v.address(String(row.dst)), ...readJson(grammar, { ...row, flags }) });
    }),
  ...lines,
  parse,
  fallbacks: { proto: 'unspec' },
  strict: ['proxy'],
  automatic,
};
