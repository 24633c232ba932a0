import { shortName } from '../../../kernel/networkd/paths.ts';
import { linkNamed } from '../../../kernel/state.ts';
import { globMatches, placeIn, type Unit, unitsOf, valuesOf } from '../../../scenario/systemd-files.ts';
import { words } from '../../../support/text.ts';
import type { Collector, MachineContext } from '../collector.ts';
import { describeMatch, matchOf, namesItsLink } from '../findings/unused-files.ts';
import { declareHardware } from './network.ts';
import { macOf, type Reading } from './section.ts';

/** A link by the name that udev first saw and the one that it has now. A netdev's MAC is not known beforehand. */
interface Candidate {
  name: string;
  link: string;
  mac?: string;
}

const netdevsOf = ({ files, state, nameOf }: MachineContext): Candidate[] =>
  unitsOf(files, 'netdev')
    .flatMap(({ settings }) => ['NetDev', 'Peer'].flatMap((section) => valuesOf(settings, section, 'Name').slice(-1)))
    .map((name) => ({ name, link: nameOf(name) }))
    .filter(({ link }) => linkNamed(state, link));

/** Undefined where the match has a condition that only udev can decide. */
function matches(unit: Unit, nic: Candidate): boolean | undefined {
  const answers = matchOf(unit).map(({ key, value }) => {
    if (value.startsWith('!') || !/^(OriginalName|(Permanent)?MACAddress)$/.test(key)) return undefined;
    if (key !== 'OriginalName' && !nic.mac) return undefined;
    return words(value).some((word) =>
      key === 'OriginalName' ? globMatches(word, nic.name) : macOf(word) === nic.mac,
    );
  });
  return answers.length === 0 || answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
}

/** The links that a .link file is sure to be applied to: udev takes the first file that matches. */
export function linksOfLinkFile(unit: Unit, context: MachineContext, collector: Collector): Candidate[] {
  const units = unitsOf(context.files, 'link');
  const firstFor = (nic: Candidate) => units.find((each) => matches(each, nic) !== false);
  // Not every kind of netdev can take all that a file for any link says.
  const candidates = [...context.nics, ...(namesItsLink(unit) ? netdevsOf(context) : [])];
  const nics = candidates.filter((nic) => firstFor(nic)?.path === unit.path && matches(unit, nic));
  const taken = candidates.find((nic) => matches(unit, nic) && matches(firstFor(nic) ?? unit, nic));
  if (nics.length === 0 && taken && namesItsLink(unit))
    collector.fault(
      placeIn(context.files, unit.path, 1),
      'unused',
      `${shortName(unit.path)} never takes effect: ${shortName(firstFor(taken)?.path ?? '')} sorts before it and matches ${taken.name} too`,
    );
  else if (nics.length === 0)
    collector.skip(
      placeIn(context.files, unit.path, 1),
      shortName(unit.path),
      `no NIC is sure to get it by ${describeMatch(unit)}`,
    );
  return nics;
}

export function declareLinkFile(reading: Reading): void {
  const section = reading.merged('Link');
  const name = section.value('NamePolicy') ? undefined : section.last('Name');
  if (name) reading.collector.declare(section.placeOf(name), { links: [name.value] });
  declareHardware(reading, section);
}
