import { type Entry, field } from '../../kernel/grammar.ts';
import { findAll, nearest, withKey } from '../../kernel/match.ts';
import { configured, type State } from '../../kernel/state.ts';
import { describeDifference, differences, expanded, type Table } from '../../kernel/table.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import { isLock } from '../../kernel/tables/route-metrics.ts';
import { readPrinted } from '../../kernel/tables/routes.ts';
import { InputError } from '../../support/errors.ts';
import { lines, oncePer, unique } from '../../support/text.ts';
import { type Claim, expectation, type Finding, linksIn } from './check.ts';
import { rowsOf, rowsSchema } from './list-or-text-block.ts';

const SHOWN = 30;

/** Each of many failures lists the same entries. */
const printerOf = oncePer((table: Table) => oncePer((entry: Entry) => table.print(entry)));

/** Prints entries, but no more than a reader will look at. */
export function listing(table: Table, entries: Entry[], count = entries.length): string[] {
  const more = count > SHOWN ? [`... and ${count - SHOWN} more`] : [];
  return [...entries.slice(0, SHOWN).map(printerOf(table)), ...more];
}

/** `entry`, said in no more words than the pattern that it replaces. */
function restate(table: Table, pattern: Entry, entry: Entry): Entry {
  if (pattern.whole) return { ...entry, whole: true };
  const keep = [...Object.keys(pattern), ...table.strict, table.key, 'family'];
  return Object.fromEntries(Object.entries(entry).filter(([name]) => keep.includes(name)));
}

function findOne(name: TableName, pattern: Entry, state: State, absent: boolean): Finding {
  const table = tables[name];
  const found = findAll(table, pattern, state[name], absent);
  if (found.length > 0 || absent) return { holds: found.length > 0, actual: listing(table, found) };
  const own = configured(state, name);
  const sameKey = findAll(table, { [table.key]: pattern[table.key] }, state[name], true).length > 0;
  const near = nearest(table, pattern, sameKey ? state[name] : own);
  const gaps = near && differences(table, pattern, near).map((gap) => describeDifference(table, gap, pattern, near));
  return {
    holds: false,
    // In a long listing, the same destination in another table would be lost from sight.
    actual: listing(table, unique([...withKey(table, pattern[table.key], own), ...own.slice(0, SHOWN)]), own.length),
    nearest: near && `${table.print(near)}  (${gaps?.join('; ')})`,
    replacement: near && restate(table, pattern, near),
  };
}

/** All of a range must be there, and under `absent` none of it. */
export function findEntry(name: TableName, pattern: Entry, state: State, absent: boolean): Finding {
  const parts = expanded(tables[name], pattern);
  const decisive =
    parts.length > 1 && parts.find((part) => findAll(tables[name], part, state[name], absent).length > 0 === absent);
  return findOne(name, decisive || (parts[0] ?? pattern), state, absent);
}

/** A last word that says that the entry has nothing more. */
const WHOLE = /\s+\(whole\)$/i;

/** `ip -json` does not show that a route's metric is locked, so such a line is judged on the printed routes. */
const withLocks = (pattern: Entry, absent: boolean): Partial<Claim> => ({
  pattern: Object.fromEntries(Object.entries(pattern).filter(([name]) => !isLock(name))),
  probe: { command: 'ip -oneline route show table all', builtin: true },
  test({ state, answer }) {
    if (answer.status !== 0 || !answer.stdout) return { holds: 'unknown', actual: ['a lock shows only in a sandbox'] };
    return findEntry('routes', pattern, { ...state, routes: lines(answer.stdout).map(readPrinted) }, absent);
  },
});

export const entries = (name: TableName) =>
  expectation(
    rowsSchema.describe('Entries of this table, written as ip, bridge or tc prints them. Words may be left out'),
    (value, context) =>
      rowsOf(value, context, tables[name]).map(({ text, path, row }): Claim => {
        const pattern: Entry = context.at(
          path,
          () => {
            const entry = tables[name].parse(text.replace(WHOLE, ''));
            if (Object.keys(entry).length === 0) throw new InputError(`"${text}" says nothing`);
            return WHOLE.test(text) ? { ...entry, whole: true as const } : entry;
          },
          row,
        );
        const test = ({ state }: { state: State }) => findEntry(name, pattern, state, context.absent);
        return {
          text,
          path,
          row,
          written: text,
          table: name,
          pattern,
          link: field(pattern, 'dev'),
          links: [
            ...linksIn(pattern),
            ...(tables[name].linkFields ?? []).flatMap((each) => field(pattern, each) ?? []),
          ],
          test,
          ...(Object.keys(pattern).some(isLock) && withLocks(pattern, context.absent)),
        };
      }),
  );
