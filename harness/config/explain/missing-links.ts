import { shortName } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { matchOf, namingPart } from '../../scenario/systemd/match.ts';
import { placeText } from '../../support/errors.ts';
import { describeUnits, netdevsOf } from '../describe/networkd/units.ts';
import { asksFor, type Cause, type Facts, placeOfMatch } from './cause.ts';
import { unusedUnits } from './unmatched-files.ts';

/** A file for a link that is no NIC of the machine's, and that no other file makes or names. */
export function missingLinks(facts: Facts): Cause[] {
  const { files, state } = facts;
  const made = [
    ...netdevsOf(files).map(({ id }) => id),
    ...describeUnits(files, 'link').map(({ device }) => device.name?.value),
  ];
  return unusedUnits(facts).flatMap((unit): Cause[] => {
    const [name] = namingPart(matchOf(unit.settings)).Name ?? [];
    if (!name || made.includes(name) || linkNamed(state, name)) return [];
    const advice = `add \`links: [${name}]\``;
    const text = files.get(unit.path)?.rendered
      ? `there is no ${name}: the renderer wrote ${shortName(unit.path)} for it, and no file that makes it. If it is a NIC, ${advice}`
      : `there is no ${name}: ${advice} for the file that matches it (${placeText(placeOfMatch(unit))})`;
    return [
      {
        text,
        harmless: true,
        // A link that a configuration declares with its kind is not a NIC to be added.
        explains: (check) =>
          !(check.declared && check.key === 'links') &&
          !check.absent &&
          !check.peer &&
          (check.link ? check.link === name : asksFor(unit, check)),
      },
    ];
  });
}
