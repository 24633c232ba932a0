import type { Entry } from '../../kernel/grammar.ts';
import { matches } from '../../kernel/table.ts';
import { tables } from '../../kernel/tables/registry.ts';
import { hostOf } from '../../kernel/values.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import { lookUp } from '../../support/text.ts';
import type { Unchecked } from './collector.ts';

/** What a renderer's own files declare, and their settings that we do not read. */
export interface Written {
  checks: Check[];
  unread: Unchecked[];
}

/** A line that allows a range of addresses stands for the first of them. */
const asEntry = (pattern: Entry): Entry =>
  pattern.within ? { address: hostOf(String(pattern.within)), ...pattern } : pattern;

const says = (wanted: Check, { table, pattern, text, absent }: Check) =>
  table && pattern && wanted.pattern
    ? table === wanted.table && absent === wanted.absent && matches(tables[table], wanted.pattern, asEntry(pattern))
    : text.toLowerCase() === wanted.text.toLowerCase();

export const isSaidBy = (check: Check, { checks }: Written): boolean => checks.some((each) => says(check, each));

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
  return written.unread.some(({ text }) => doubt?.test(text)) ? undefined : 'renderer';
}
