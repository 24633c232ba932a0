import type { Check } from '../expect/check.ts';
import { type Setting, unitsOf, unitTypeOf, valuesOf, whereIs } from '../scenario/units.ts';
import { words } from '../text.ts';
import { appliedUnits, type Cause, type Facts, samePath, spelled } from './cause.ts';

const IGNORED =
  /^(\/\S+?):(\d+): (?:Unknown (key|lvalue|section)|IPForward= setting is deprecated|.*\b(?:deprecated|no longer|been removed).*[Ii]gnor)/;

/** The kinds of check that a section's keys can bear on, where the value itself does not show in the check. */
const BEARS_ON: Record<string, RegExp> = {
  Network: /^sysctl$/,
  Link: /^links$/,
  Bridge: /^links$/,
  BridgeVLAN: /^vlans$/,
};

function bearsOn({ section, path, value }: Setting, check: Check): boolean {
  const values = words(value).map((word) => spelled(word) ?? word);
  if (
    !/^(yes|no|true|false|on|off)$/i.test(value) &&
    words(check.text).some((word) => values.includes(spelled(word) ?? word))
  )
    return true;
  return unitTypeOf(path) === 'netdev' ? check.key === 'links' : (BEARS_ON[section]?.test(check.key) ?? false);
}

/** A key or section that networkd says it passes over, in a file that is in use. */
export function ignoredKeys(facts: Facts): Cause[] {
  const inUse = [
    ...appliedUnits(facts).map(({ link, unit }) => ({ name: link.ifname, unit })),
    ...unitsOf(facts.files, 'netdev').map((unit) => ({ name: valuesOf(unit.settings, 'NetDev', 'Name').at(-1), unit })),
  ];
  return facts.state.log.flatMap(({ text }): Cause[] => {
    const [, path = '', line, what] = IGNORED.exec(text) ?? [];
    if (!line) return [];
    return inUse.flatMap(({ name, unit }): Cause[] => {
      const lost = unit.settings.filter(
        (each) =>
          samePath(each.path, path) &&
          (what === 'section' ? each.sectionLine : each.line + each.lineCount - 1) === Number(line),
      );
      const [first] = lost;
      if (!first) return [];
      const subject = what === 'section' ? `the section [${first.section}]` : `${first.key}= in [${first.section}]`;
      return [
        {
          text: `systemd ${facts.version} ignores ${subject} (${whereIs(facts.files, first.path, Number(line))})`,
          explains: (check) =>
            !check.peer && (check.link ?? name) === name && lost.some((setting) => bearsOn(setting, check)),
        },
      ];
    });
  });
}
