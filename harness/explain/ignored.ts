import type { Check } from '../expect/check.ts';
import { type Setting, samePath, unitsOf, valuesOf, whereIs } from '../scenario/units.ts';
import { linkNamed } from '../state/state.ts';
import { lookUp, words } from '../text.ts';
import { appliedUnits, type Cause, type Facts, spelled } from './cause.ts';

const IGNORED =
  /^(\/\S+?):(\d+): (?:Unknown (key|lvalue|section)|IPForward= setting is deprecated|.*\b(?:deprecated|no longer|been removed).*[Ii]gnor)/;

const ABOUT: Record<string, RegExp> = { routes: /rout|way|gw|hop|dest/i, addresses: /add?r/i, rules: /rul|polic/i };

/** Whether a check asks for the setting's value, or for an attribute or sysctl that goes by a word of the key's. */
function bearsOn({ key, value, section }: Setting, check: Check): boolean {
  // A value that stands in a line explains it only if the setting is about that table.
  const about = check.table && lookUp(ABOUT, check.table);
  if (about && !about.test(`${section} ${key}`)) return false;
  const spell = (text: string) => words(text).map((word) => spelled(word) ?? word);
  const isSwitch = /^(yes|no|true|false|on|off|0|1)$/i.test(value);
  if (!isSwitch && spell(value).some((word) => word !== check.link && spell(check.text).includes(word))) return true;
  const stems = key.match(/[A-Z][a-z]{3,6}/g) ?? [];
  const name = String(check.path.at(-1)).split('.').at(-1) ?? '';
  return /^(sysctl|links|networkd)$/.test(check.key) && stems.some((stem) => name.includes(stem.toLowerCase()));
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
      // That a netdev is missing altogether is not down to one of its keys.
      if (!linkNamed(facts.state, name)) return [];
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
