import type { Entry } from '../../kernel/grammar.ts';
import { findAll } from '../../kernel/match.ts';
import { tables } from '../../kernel/tables/registry.ts';
import { hostOf } from '../../kernel/values.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import { groupBy, lookUp, oncePer } from '../../support/text.ts';
import type { Unchecked } from './collector.ts';

/** What a renderer's own files declare, and their settings that we do not read. */
export interface Written {
  checks: Check[];
  unread: Unchecked[];
}

/** A line that allows a range of addresses stands for the first of them. */
const asEntry = (pattern: Entry): Entry =>
  pattern.within ? { address: hostOf(String(pattern.within)), ...pattern } : pattern;

const sortOf = ({ table, absent }: Check) => `${table} ${absent}`;

const textsOf = (checks: Check[]) => new Set(checks.map(({ text }) => text.toLowerCase()));

const indexOf = oncePer(({ checks }: Written) => {
  const ofTables = groupBy(
    checks.filter(({ table, pattern }) => table && pattern),
    sortOf,
  );
  return {
    entries: new Map([...ofTables].map(([sort, same]) => [sort, same.map(({ pattern = {} }) => asEntry(pattern))])),
    allTexts: textsOf(checks),
    otherTexts: textsOf(checks.filter(({ table, pattern }) => !table || !pattern)),
  };
});

/** Entries of a table are compared as such, and all else by its words. */
export function isSaidBy(check: Check, written: Written): boolean {
  const [{ table, pattern, text }, { entries, allTexts, otherTexts }] = [check, indexOf(written)];
  if ((pattern ? otherTexts : allTexts).has(text.toLowerCase())) return true;
  return Boolean(table && pattern && findAll(tables[table], pattern, entries.get(sortOf(check)) ?? [])[0]);
}

/** By the key of a check: the unread settings that could say the same. */
const MAY_SAY: Record<string, RegExp> = {
  links: /\[(Bond|Bridge)\]|PrimarySlave|UseMTU/,
  sysctl: /IPv6Privacy/,
  networkd: /Use(DNS|NTP|Domains)/,
  'dhcp-client': /Hostname/,
};

const isAutomatic = ({ pattern }: Check) => pattern?.proto === 'ra' || /:|^169\.254\./.test(String(pattern?.within));

/** Who lost something that the input declares, where the rendered files tell. */
export function lostBy(check: Check, written: Written): Outcome['lostBy'] {
  if (isSaidBy(check, written)) return 'networkd';
  const doubt = isAutomatic(check) ? /AcceptRA|LinkLocal|Token/ : lookUp(MAY_SAY, check.key);
  return doubt && written.unread.some(({ text }) => doubt.test(text)) ? undefined : 'renderer';
}
