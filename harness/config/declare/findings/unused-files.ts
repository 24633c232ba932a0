import { posix } from 'node:path';
import { NETWORK_FOLDER, samePath, shortName } from '../../../kernel/networkd/paths.ts';
import { barrierTo } from '../../../scenario/file-access.ts';
import { type Files, textOf } from '../../../scenario/files.ts';
import { linesOf, placeIn, type Setting } from '../../../scenario/systemd/lines.ts';
import { fits, matchLines, matchOf, matchText, namingPart, wanted } from '../../../scenario/systemd/match.ts';
import { isOff } from '../../../scenario/systemd/parsers.ts';
import { parentOf, type Unit, unitsOf, unitTypeOf } from '../../../scenario/systemd/search-path.ts';
import { didYouMean, groupBy } from '../../../support/text.ts';
import { describeUnits } from '../../describe/networkd/units.ts';
import { appliedUnits, placeOfMatch, sortsBefore } from '../../explain/cause.ts';
import { isUnmanaging, meets, unusedUnits, winnerOf } from '../../explain/unmatched-files.ts';
import type { Collector } from '../collector.ts';
import type { MachineContext } from '../context.ts';
import { candidatesFor } from '../files.ts';
import { addsNothingTo } from './redundant.ts';

/** It names its link, so it is no fallback for whatever else there may be. */
const namesItsLink = ({ settings }: Unit) => Object.keys(namingPart(matchOf(settings))).length > 0;

/** Each of its names or patterns is a part of what the `winner` takes, so it is no fallback for that file either. */
function isNarrower({ settings }: Unit, winner: Setting[] = []): boolean {
  const [names, wider] = [wanted(matchOf(settings).Name), matchOf(winner)];
  const isTaken = (name: string) => fits(wider, { Name: [name], Type: /^(en|eth)/.test(name) ? ['ether'] : undefined });
  return names.length > 0 && names.every((name) => !wider.Name?.includes(name) && isTaken(name));
}

/** A file that says nothing, or nothing that the `winner` in its place does not, costs the machine nothing. */
const verdictsOn = (path: string, place: Unit['place'], collector: Collector, settings?: Setting[]) => ({
  never(why: string, winner?: Setting[]) {
    const text = `${shortName(path)} never takes effect: ${why}`;
    const isHarmless = settings && (winner ? addsNothingTo(winner, settings) : settings.length === 0);
    if (isHarmless)
      collector.fault(
        place,
        'file-redundant',
        `${text}. Nothing is lost, since it ${winner ? 'adds nothing to that file' : 'has no settings'}.`,
      );
    else collector.fault(place, 'file-unused', text);
  },
  skip: (why: string) => collector.skip({ place, label: shortName(path) }, why),
});

const settingsAt = (path: string, files: Files, type: 'network' | 'link') =>
  unitsOf(files, type).find((unit) => samePath(unit.path, path))?.settings;

function reportUnmanaged({ settings }: Unit, collector: Collector): void {
  const switchedIn = settings.findLast(({ key }) => key === 'Unmanaged')?.path;
  const why = 'Unmanaged=yes leaves the link alone';
  for (const { path, place, section, key, value } of settings) {
    if (section === 'Match' || /^(Unmanaged|Description)$/.test(key) || isOff(value)) continue;
    // A drop-in may switch a whole file off on purpose.
    if (path === switchedIn && /^(Address|Gateway|Destination|MTUBytes|DHCP|Bridge|Bond)$/.test(key))
      collector.fault(place, 'setting-unused', `${key}=${value} never takes effect: ${why}`);
    else collector.skip({ place, label: `${key}=` }, why);
  }
}

/** The files of a machine that masks networkd's service. Those of udev still take effect. */
export function reportMasked({ files, collector }: MachineContext, mask: Unit['place']): void {
  if (unitsOf(files, 'network')[0] ?? unitsOf(files, 'netdev')[0])
    collector.fault(mask, 'networkd-masked', 'no .network or .netdev file takes effect: networkd is masked');
}

/** A .network file that networkd applied to no link, and a drop-in that it did not take with its file. */
export function reportUnusedNetworks(context: MachineContext, isOurs: (unit: Unit) => boolean): void {
  const { state, files, dropIns, collector } = context;
  for (const unit of unusedUnits(context).filter((each) => isOurs(each) && matchText(each.settings))) {
    const { never, skip } = verdictsOn(unit.path, placeOfMatch(unit), collector, unit.settings);
    const [match, file] = [matchOf(unit.settings, context.release), files.get(unit.path)];
    // A condition on the machine may be what tells two files for one link apart.
    const ofLinks = Object.keys(match).every((key) => /^(Name|Type|Kind|Driver|Path)$|MACAddress$/.test(key));
    const link = state.links.find((each) => meets(match, each) ?? (ofLinks && meets(namingPart(match), each)))?.ifname;
    const winner = link && winnerOf(link, context);
    const inItsPlace = winner ? settingsAt(winner, files, 'network') : undefined;
    if (isUnmanaging(unit)) reportUnmanaged(unit, collector);
    else if (file && barrierTo(file)) never('networkd may not read it');
    else if (matchLines(unit.settings).some(({ value }) => /\s[#;]/.test(value)))
      never('networkd has no comments at the end of a line');
    else if (
      match.Driver &&
      inItsPlace &&
      matchOf(inItsPlace).Driver &&
      String(matchOf(inItsPlace).Driver) !== String(match.Driver)
    )
      skip(`${link} has the driver of another file`);
    else if (winner && sortsBefore(winner, unit.path) && (namesItsLink(unit) || isNarrower(unit, inItsPlace)))
      never(`${shortName(winner)} sorts before it and matches ${link} too`, inItsPlace);
    else if (winner && sortsBefore(winner, unit.path)) skip(`it is a fallback, and ${link} is left to an earlier file`);
    else if (!link && namesItsLink(unit) && Object.keys(match).every((key) => /^(Name|MACAddress)$/.test(key)))
      never(`no link has ${matchText(unit.settings)}`);
    else skip(`networkd gave it to no link of the sandbox by ${matchText(unit.settings)}`);
  }
  for (const { link, unit } of appliedUnits(context).filter((each) => isOurs(each.unit))) {
    const left = unit.parts.slice(1).filter((path) => dropIns.get(link.ifname)?.every((each) => !samePath(path, each)));
    for (const { path, place } of unit.settings.filter((each) => left.includes(each.path)).slice(0, 1))
      verdictsOn(path, place, collector).never(`networkd did not take it for ${link.ifname}`);
  }
}

/** A .link file that udev applied to no link, or not to one that it matches and that no earlier file took. */
export function reportUnusedLinkFiles(context: MachineContext, isOurs: (unit: Unit) => boolean): void {
  for (const file of describeUnits(context.files, 'link', context.release).filter(({ unit }) => isOurs(unit))) {
    const [{ unit }, { match = {} }] = [file, file.device];
    const { never, skip } = verdictsOn(unit.path, unit.place, context.collector, unit.settings);
    const links = candidatesFor(file, context).map((each) => ({ ...each, winner: context.linkFiles.get(each.link) }));
    const met = links.filter(({ name, mac, driver }) =>
      fits(match, { Name: [name], ...(mac && { MACAddress: [mac], PermanentMACAddress: [mac], Driver: [driver] }) }),
    );
    const [first, passedOver] = [met[0], met.find(({ winner }) => winner && sortsBefore(unit.path, winner))];
    if (passedOver) never(`udev gave ${passedOver.name} the file ${shortName(passedOver.winner ?? '')}`);
    else if (links.some(({ winner }) => samePath(unit.path, winner))) continue;
    else if (first?.winner && namesItsLink(unit))
      never(
        `${shortName(first.winner)} sorts before it and matches ${first.name} too`,
        settingsAt(first.winner, context.files, 'link'),
      );
    else skip(`udev gave it to no NIC by ${matchText(unit.settings)}`);
  }
}

/** A drop-in for a .link file that this release of udev is too old to take. */
export function reportUnusedLinkDropIns({ files, release, version, collector }: MachineContext): void {
  const taken = unitsOf(files, 'link', release).flatMap(({ parts }) => parts);
  const settings = unitsOf(files, 'link').flatMap((unit) => unit.settings);
  for (const [path, [first]] of groupBy(settings, (each) => each.path))
    if (first && !taken.includes(path))
      verdictsOn(path, first.place, collector).never(`udev ${version} takes no drop-in for a .link file`);
}

/** A file in one of networkd's folders, or in netplan's, whose name keeps it from being read. */
export function reportMisnamed({ files, collector }: MachineContext): void {
  const inUse = [...files].flatMap(([path, file]) => (unitTypeOf(path) ? textOf(file) : []));
  const names = new Set([...files.keys()].map((path) => posix.basename(path)));
  for (const [path, file] of files) {
    const isForNetplan = /^\/etc\/netplan\/[^/]+\.yml$/.test(path);
    const isGlobal = /\/systemd\/networkd\.conf\.d\/[^/]+$/.test(path);
    if (isGlobal && path.endsWith('.conf')) continue;
    if (
      !(isForNetplan || isGlobal || path.startsWith(`${NETWORK_FOLDER}/`)) ||
      file.rendered ||
      file.content === 'mask'
    )
      continue;
    const isBlank = linesOf(textOf(file)).every(({ text, heading }) => !text || heading);
    const { never, skip } = verdictsOn(path, placeIn(path, file), collector, isBlank ? [] : undefined);
    const [parent, ending] = [parentOf(path), posix.extname(path).slice(1)];
    const isNearMiss =
      ending === 'conf' || (ending.length > 4 && !ending.endsWith('~') && didYouMean(ending, ['network', 'netdev']));
    if (isForNetplan) never('netplan reads only files that end in .yaml');
    else if (posix.basename(path).startsWith('.')) skip('networkd reads no file whose name starts with a dot');
    else if (unitTypeOf(path))
      parent && !names.has(parent) && never(`there is no ${parent}${didYouMean(parent, names)}`);
    else if (inUse.includes(textOf(file))) skip('it is the target of a link, or a copy of a file that counts');
    else if ((parent || isGlobal) && !/^(bak|orig|old|disabled|dpkg-\w+|.*~)$/.test(ending))
      never('a drop-in ends in .conf');
    else if (!parent && isNearMiss) never('networkd reads only files that end in .network, .netdev or .link');
    else skip('networkd reads no file of that name as configuration');
  }
}
