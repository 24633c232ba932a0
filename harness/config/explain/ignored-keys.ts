import { linkNamed } from '../../kernel/state.ts';
import { hostOf } from '../../kernel/values.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { headingOf, type Setting, sectionIdOf } from '../../scenario/systemd/lines.ts';
import type { Unit } from '../../scenario/systemd/search-path.ts';
import { knownAs, labelOf } from '../../scenario/systemd/section.ts';
import { type Place, placeText } from '../../support/errors.ts';
import { booleanOf } from '../../support/scalars.ts';
import { lookUp, oncePer, words } from '../../support/text.ts';
import { describeUnits } from '../describe/networkd/units.ts';
import { appliedUnits, type Cause, type Facts, spelled } from './cause.ts';
import { complaintsIn, concernedBy, noticesIn } from './complaints.ts';

const ABOUT: Record<string, RegExp> = { routes: /rout|way|gw|hop|dest/i, addresses: /add?r/i, rules: /rul|polic/i };

const spell = (text: string) => words(text).map((word) => spelled(word) ?? word);

const wordsOfValue = oncePer(({ value }: Setting) => (booleanOf(value) === undefined ? spell(value) : []));

const wordsOfCheck = oncePer(({ text, link }: Check) => new Set(spell(text).filter((word) => word !== link)));

/** Whether a check asks for the setting's value, or for an attribute or sysctl that goes by a word of the key's. */
function bearsOn(setting: Setting, check: Check): boolean {
  const { key, section } = setting;
  // A value that stands in a line explains it only if the setting is about that table.
  const about = check.table && lookUp(ABOUT, check.table);
  if (about && !about.test(`${section} ${key}`)) return false;
  if (wordsOfValue(setting).some((word) => wordsOfCheck(check).has(word))) return true;
  if (!/^(sysctl|links|networkd)$/.test(check.key)) return false;
  const stems = key.match(/[A-Z][a-z]{3,6}/g) ?? [];
  const name = String(check.path.at(-1)).split('.').at(-1) ?? '';
  return stems.some((stem) => name.includes(stem.toLowerCase()));
}

/** A key or a section that networkd says it passes over. */
export interface Ignored {
  /** The link that the file is for. */
  name: string;
  unit: Unit;
  lost: Setting[];
  /** Such as `Metrik= in [Route]`. */
  subject: string;
  place: Place;
}

const RETIRED = /setting is deprecated/;

/** Those in the files that are in use. That a netdev is missing altogether is not down to one of its keys. */
export function ignoredSettings(facts: Facts): Ignored[] {
  const inUse = [
    ...appliedUnits(facts).map(({ link, unit }) => ({ name: link.ifname, unit })),
    ...describeUnits(facts.files, 'netdev').map(({ unit, device }) => ({ name: device.id, unit })),
  ];
  const retired = noticesIn(facts.state.log, facts.files).filter(({ text }) => RETIRED.test(text));
  return [...complaintsIn(facts.state.log, facts.files), ...retired].flatMap((complaint) =>
    inUse.flatMap(({ name, unit }): Ignored[] => {
      const lost = concernedBy(complaint, unit.settings);
      const [first] = lost;
      // Of a key that it knows, it is the value that it complains of, unless it has retired the key.
      const isOfValue = lost.some((each) => knownAs(each, String(facts.version))) && !RETIRED.test(complaint.text);
      if (!first || isOfValue || !linkNamed(facts.state, name)) return [];
      const isWhole = complaint.line === first.sectionLine;
      return [
        {
          name,
          unit,
          lost,
          subject: isWhole ? `the section [${first.section}]` : labelOf(first),
          place: isWhole ? headingOf(first) : first.place,
        },
      ];
    }),
  );
}

/** By the place of each [Route] and [Address]: the ways to spell what it is for. */
const subjectsIn = oncePer(({ settings }: Unit) => {
  const naming = settings.filter(
    ({ section, key }) => key === lookUp({ Route: 'Destination', Address: 'Address' }, section),
  );
  return new Map(naming.map((each) => [sectionIdOf(each), [each.value, hostOf(each.value)].map(spelled)]));
});

/** A key in a section for one route or address has no bearing on another. */
function isAboutAnother(setting: Setting, unit: Unit, { pattern }: Check): boolean {
  const [own, wanted] = [subjectsIn(unit).get(sectionIdOf(setting)), pattern?.dst ?? pattern?.address];
  return own !== undefined && wanted !== undefined && !own.includes(String(wanted));
}

export const ignoredKeys = (facts: Facts): Cause[] =>
  ignoredSettings(facts).map(({ name, unit, lost, subject, place }) => ({
    text: `systemd ${facts.version} ignores ${subject} (${placeText(place)})`,
    explains: (check) =>
      !check.peer &&
      (check.link ?? name) === name &&
      lost.some((setting) => bearsOn(setting, check) && !isAboutAnother(setting, unit, check)),
  }));
