import type { Entry } from '../../kernel/grammar.ts';
import { matches } from '../../kernel/table.ts';
import { tables } from '../../kernel/tables/registry.ts';
import { hopsOf } from '../../kernel/tables/route-lines.ts';
import { contains } from '../../kernel/values.ts';
import type { Fact } from '../../network/compare/facts.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { fileOf } from '../../scenario/expect/sysctl.ts';
import type { Place } from '../../support/errors.ts';
import { groupBy, oncePer, words } from '../../support/text.ts';
import type { Declared } from './declare.ts';

function declaresEntry({ table, pattern, absent, link }: Check, fact: Fact, entry: Entry): boolean {
  if (!table || !pattern || absent) return false;
  // The kernel makes a route for each address.
  if (table === 'addresses' && fact.key === 'routes' && entry.proto === 'kernel' && entry.dst !== 'default')
    return link === fact.link && pattern.address !== undefined && contains(String(entry.dst), String(pattern.address));
  if (entry.within) return link === fact.link && pattern.within === entry.within;
  const forms = [entry, ...hopsOf(entry).map((hop): Entry => ({ ...entry, nexthops: undefined, ...hop }))];
  return table === fact.key && forms.some((form) => matches(tables[table], pattern, form));
}

/** Whether a check is about a fact. Of an attribute or a sysctl, it may ask for any value. */
export function speaksOf(check: Check, fact: Fact): boolean {
  const { key, link, name, value = '', entry } = fact;
  if (entry) return declaresEntry(check, fact, entry);
  if (check.key !== key || name === undefined) return false;
  const said = words(check.text);
  if (key === 'sysctl') return said.some((word) => fileOf(word) === fileOf(name));
  return check.link === link && (key === 'links' ? said[1] === name : check.text.includes(value));
}

const routesIn = oncePer((checks: Check[]) =>
  groupBy(
    checks.flatMap((check, place) => (check.table === 'routes' ? { check, place } : [])),
    ({ check }): unknown => check.pattern?.dst,
  ),
);

/** Leaves out checks that cannot be about a fact, and keeps the order. There may be thousands of routes on each side. */
export function checksNear({ key, entry }: Fact, checks: Check[]): Check[] {
  if (key !== 'routes' || !entry?.dst || entry.proto === 'kernel' || entry.within) return checks;
  return [entry.dst, undefined]
    .flatMap((dst) => routesIn(checks).get(dst) ?? [])
    .sort((a, b) => a.place - b.place)
    .map(({ check }) => check);
}

/** The line of a configuration that brings a fact about, if one plainly does. */
export function lineOf(fact: Fact, { checks, context }: Declared): Place | undefined {
  const { key, link, name, entry } = fact;
  const devices = context.collector.devices.flatMap((each) => (each.link === link ? each.device : []));
  if (key === 'links' && !name) return devices.find(({ kind }) => kind !== undefined)?.place;
  const vid = Number(key === 'vlans' && entry?.vid);
  if (vid) return devices.flatMap((each) => each.bridgeVlans).find(({ from, to }) => from <= vid && vid <= to)?.place;
  const isLearnt = entry?.dynamic || /^(dhcp|ra)$/.test(String(entry?.proto));
  const askers = (isLearnt ? devices : []).flatMap(({ clients, acceptRa }) =>
    entry?.family === 'inet'
      ? clients.filter(({ family }) => family === 4)
      : [acceptRa ?? [], clients.filter(({ family }) => family === 6)].flat(),
  );
  return (checksNear(fact, checks).findLast((check) => !check.fault && speaksOf(check, fact)) ?? askers[0])?.place;
}

/** Where a configuration speaks of a link, or else where it starts. */
export function placeOfLink(link: string | undefined, { context }: Declared): Place | undefined {
  const { devices } = context.collector;
  return (link ? devices.findLast((each) => each.link === link) : devices[0])?.device.place;
}
