import { isDeepStrictEqual } from 'node:util';
import type { Entry, Json } from '../../kernel/grammar.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import * as v from '../../kernel/values.ts';
import { groupBy } from '../../support/text.ts';

const isMapping = (value: unknown): value is Json => !!value && typeof value === 'object' && !Array.isArray(value);

/** How often a case is run before what it did counts as its own, and not as chance. */
export const REPEATS = 3;

/** No list in an expectation has an order. */
const sorted = (value: unknown) => (Array.isArray(value) ? value.map((item) => JSON.stringify(item)).sort() : value);

/** A client id has `*` for a byte that may be anything. */
function commonBytes(first: string, second: string): string | undefined {
  const [own, other] = [first.split(':'), second.split(':')];
  return own.length === other.length ? own.map((byte, at) => (byte === other[at] ? byte : '*')).join(':') : undefined;
}

function commonValue(key: string, first: unknown, second: unknown): unknown {
  if (isDeepStrictEqual(sorted(first), sorted(second))) return first;
  if (key === 'client-id' && typeof first === 'string' && typeof second === 'string') return commonBytes(first, second);
  const shared = isMapping(first) && isMapping(second) ? commonPart(first, second) : {};
  return Object.keys(shared).length > 0 ? shared : undefined;
}

/** What two mappings agree on, at any depth. */
export function commonPart(first: Json, second: Json): Json {
  const pairs = Object.entries(first).map(([key, value]) => [key, commonValue(key, value, second[key])]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

/** What two runs' entries share, if that still names an entry. An address that was drawn leaves its network. */
function merged(name: TableName, first: Entry, second: Entry): Entry | undefined {
  const shared = commonPart(first, second) as Entry;
  const { key } = tables[name];
  if (first.dev !== second.dev || tables[name].strict.some((field) => first[field] !== second[field])) return undefined;
  if (name === 'rules' || (first[key] === second[key] && first.within === second.within))
    return Object.keys(shared).length > 1 ? shared : undefined;
  if (name !== 'addresses' || !shared.prefixlen) return undefined;
  const [within, other] = [first, second].map(
    (entry) => entry.within ?? v.networkOf(`${entry.address}/${entry.prefixlen}`),
  );
  return within === other ? { ...shared, within } : undefined;
}

/** The entries that every run had, without the fields that varied. `whole` tells that no run had any other. */
export function commonEntries(name: TableName, runs: Entry[][]): { entries: Entry[]; whole: boolean } {
  const { print } = tables[name];
  let entries = runs[0] ?? [];
  for (const run of runs.slice(1)) {
    const unpaired = groupBy(run, print);
    const paired = entries.map((entry) => unpaired.get(print(entry))?.pop() !== undefined);
    const rest = new Set([...unpaired.values()].flat());
    entries = entries.flatMap((entry, index) => {
      if (paired[index]) return [entry];
      const [best] = [...rest]
        .flatMap((other) => {
          const shared = merged(name, entry, other);
          return shared ? [{ other, shared }] : [];
        })
        .sort((a, b) => Object.keys(b.shared).length - Object.keys(a.shared).length);
      if (best) rest.delete(best.other);
      return best ? [best.shared] : [];
    });
  }
  return { entries, whole: runs.every((run) => run.length === entries.length) };
}
