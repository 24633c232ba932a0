import { posix } from 'node:path';
import type { Link } from '../../kernel/links.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { globMatches, type Unit, unitsOf } from '../../scenario/systemd-files.ts';
import { words } from '../../support/text.ts';
import { appliedUnits, asksFor, type Cause, type Facts } from './cause.ts';

const matchOf = (unit: Unit) => unit.settings.filter(({ section }) => section === 'Match');

/** True only where we can be sure, which is for plain names, globs and MACs. */
export function surelyMatches(unit: Unit, link: Link): boolean {
  const fits = ({ key, value }: { key: string; value: string }) =>
    !value.startsWith('!') &&
    words(value).some((word) =>
      key === 'Name' ? globMatches(word, link.ifname) : key === 'MACAddress' && word.toLowerCase() === link.address,
    );
  return matchOf(unit).length > 0 && matchOf(unit).every(fits);
}

/** The .network files that networkd applied to no link. */
export function unusedUnits(facts: Facts): Unit[] {
  const used = appliedUnits(facts).map(({ unit }) => unit.path);
  return Object.keys(facts.state.networkd).length === 0
    ? []
    : unitsOf(facts.files, 'network').filter(({ path }) => !used.includes(path));
}

/** Whether a check asks of a link something that only a .network file gives it. */
const wants = ({ absent, peer, link, key, path }: Check, name: string) =>
  !absent && !peer && link === name && (key !== 'links' || /^(master|operstate)$/.test(String(path.at(-1))));

export function unmatchedFiles(facts: Facts): Cause[] {
  const { state } = facts;
  const unused = unusedUnits(facts);
  const links = state.links.filter(({ ifname }) => ifname !== 'lo');
  const bare = links.filter(
    ({ ifname }) => state.networkd[ifname]?.setup === 'unmanaged' && !state.networkd[ifname]?.file,
  );
  const shadowed = unused.flatMap((unit) =>
    links.flatMap((link): Cause[] => {
      const winner = state.networkd[link.ifname]?.file;
      if (!winner || !surelyMatches(unit, link) || posix.basename(winner) >= posix.basename(unit.path)) return [];
      return [
        {
          text: `${shortName(unit.path)} matches ${link.ifname} too, but ${shortName(winner)} sorts before it, and only the first match is applied`,
          explains: (check) =>
            (check.link ?? link.ifname) === link.ifname &&
            (asksFor(unit, check) || (wants(check, link.ifname) && check.written === posix.basename(unit.path))),
        },
      ];
    }),
  );
  const unmanaged = bare.flatMap((link): Cause[] => {
    // Unmanaged=yes is a match too, and leaves no trace in networkd's state.
    if (unused.some((unit) => surelyMatches(unit, link) || unit.settings.some(({ key }) => key === 'Unmanaged')))
      return [];
    const tried = unused.slice(0, 4).map(
      (unit) =>
        `${shortName(unit.path)} has ${
          matchOf(unit)
            .map(({ key, value }) => `${key}=${value}`)
            .join(' ') || 'no [Match]'
        }`,
    );
    return [
      {
        text: [`no .network file matched ${link.ifname}`, ...tried].join('; '),
        harmless: true,
        explains: (check) =>
          wants(check, link.ifname) ||
          (!check.link && links.length === 1 && unused.some((unit) => asksFor(unit, check))),
      },
    ];
  });
  return [...shadowed, ...unmanaged];
}
