import { samePath } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { hostOf } from '../../kernel/values.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { type Setting, type Unit, unitsOf, valuesOf, whereIs } from '../../scenario/systemd-files.ts';
import { lookUp, words } from '../../support/text.ts';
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

/** A key or a section that networkd says it passes over. */
export interface Ignored {
  /** The link that the file is for. */
  name: string;
  unit: Unit;
  lost: Setting[];
  /** Such as `Metrik= in [Route]`. */
  subject: string;
  path: string;
  line: number;
}

/** Those in the files that are in use. That a netdev is missing altogether is not down to one of its keys. */
export function ignoredSettings(facts: Facts): Ignored[] {
  const inUse = [
    ...appliedUnits(facts).map(({ link, unit }) => ({ name: link.ifname, unit })),
    ...unitsOf(facts.files, 'netdev').map((unit) => ({ name: valuesOf(unit.settings, 'NetDev', 'Name').at(-1), unit })),
  ];
  return facts.state.log.flatMap(({ text }) => {
    const [, path = '', line, what] = IGNORED.exec(text) ?? [];
    if (!line) return [];
    return inUse.flatMap(({ name, unit }): Ignored[] => {
      const lost = unit.settings.filter(
        (each) =>
          samePath(each.path, path) &&
          (what === 'section' ? each.sectionLine : each.line + each.lineCount - 1) === Number(line),
      );
      const [first] = lost;
      if (!first || !name || !linkNamed(facts.state, name)) return [];
      const subject = what === 'section' ? `the section [${first.section}]` : `${first.key}= in [${first.section}]`;
      return [{ name, unit, lost, subject, path: first.path, line: Number(line) }];
    });
  });
}

/** A key in a section for one route or address has no bearing on another. */
function isAboutAnother({ path, section, sectionLine }: Setting, unit: Unit, { pattern }: Check): boolean {
  const key = lookUp({ Route: 'Destination', Address: 'Address' }, section);
  const own = unit.settings.findLast(
    (each) => each.path === path && each.sectionLine === sectionLine && each.key === key,
  );
  const wanted = pattern?.dst ?? pattern?.address;
  return (
    own !== undefined &&
    wanted !== undefined &&
    ![spelled(own.value), spelled(hostOf(own.value))].includes(String(wanted))
  );
}

export const ignoredKeys = (facts: Facts): Cause[] =>
  ignoredSettings(facts).map(({ name, unit, lost, subject, path, line }) => ({
    text: `systemd ${facts.version} ignores ${subject} (${whereIs(facts.files, path, line)})`,
    explains: (check) =>
      !check.peer &&
      (check.link ?? name) === name &&
      lost.some((setting) => bearsOn(setting, check) && !isAboutAnother(setting, unit, check)),
  }));
