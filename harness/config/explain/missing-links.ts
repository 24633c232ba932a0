import { shortName } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { unitsOf, valuesOf, whereIs } from '../../scenario/systemd-files.ts';
import { words } from '../../support/text.ts';
import { asksFor, type Cause, type Facts } from './cause.ts';
import { unusedUnits } from './unmatched-files.ts';

/** A file for a link that is no NIC of the machine's, and that no other file makes or names. */
export function missingLinks(facts: Facts): Cause[] {
  const { files, state } = facts;
  const made = [...unitsOf(files, 'netdev'), ...unitsOf(files, 'link')].flatMap(({ settings }) =>
    settings.flatMap(({ section, key, value }) => (section !== 'Match' && key.endsWith('Name') ? words(value) : [])),
  );
  return unusedUnits(facts).flatMap((unit): Cause[] => {
    const [name, another] = valuesOf(unit.settings, 'Match', 'Name').flatMap(words);
    const line = unit.settings.find(({ key }) => key === 'Name')?.line;
    if (!name || !line || another || /[!*?[]/.test(name) || made.includes(name) || linkNamed(state, name)) return [];
    const advice = `add \`links: [${name}]\``;
    const text = files.get(unit.path)?.rendered
      ? `there is no ${name}: the renderer wrote ${shortName(unit.path)} for it, and no file that makes it. If it is a NIC, ${advice}`
      : `there is no ${name}: ${advice} for the file that matches it (${whereIs(files, unit.path, line)})`;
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
