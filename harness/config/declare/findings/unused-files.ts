import { posix } from 'node:path';
import { NETWORK_FOLDER, shortName } from '../../../kernel/networkd/paths.ts';
import { barrierTo } from '../../../scenario/file-access.ts';
import { isOff, placeIn, type Unit, unitTypeOf, valuesOf } from '../../../scenario/systemd-files.ts';
import { didYouMean, words } from '../../../support/text.ts';
import { surelyMatches, unusedUnits } from '../../explain/unmatched-files.ts';
import type { Collector, MachineContext } from '../collector.ts';

export const matchOf = ({ settings }: Unit) =>
  settings.filter(({ section, value }) => section === 'Match' && value !== '');

export const describeMatch = (unit: Unit): string =>
  matchOf(unit)
    .map(({ key, value }) => `${key}=${value}`)
    .join(' ');

/** It names its link, so it is no fallback for whatever else there may be. */
export const namesItsLink = (unit: Unit) =>
  matchOf(unit).some(
    ({ key, value }) =>
      /^((Original)?Name|(Permanent)?MACAddress)$/.test(key) && words(value).length === 1 && !/[*?[!]/.test(value),
  );

function reportUnmanaged({ settings }: Unit, { files }: MachineContext, collector: Collector): void {
  const lost = settings.filter(
    ({ section, key, value }) => section !== 'Match' && !/^(Unmanaged|Description)$/.test(key) && !isOff(value),
  );
  const switchedIn = settings.findLast(({ key }) => key === 'Unmanaged')?.path;
  for (const { path, line, key, value } of lost) {
    const [place, why] = [placeIn(files, path, line), 'Unmanaged=yes leaves the link alone'];
    // A drop-in may switch a whole file off on purpose.
    if (path === switchedIn && /^(Address|Gateway|Destination|MTUBytes|DHCP|Bridge|Bond)$/.test(key))
      collector.fault(place, 'unused', `${key}=${value} never takes effect: ${why}`);
    else collector.skip(place, `${key}=`, why);
  }
}

/** A .network file that networkd applied to no link. */
export function reportUnusedNetworks(
  context: MachineContext,
  collector: Collector,
  isOurs: (unit: Unit) => boolean,
): void {
  const { state, files } = context;
  for (const unit of unusedUnits(context).filter(isOurs)) {
    if (matchOf(unit).length === 0) continue;
    if (!isOff(valuesOf(unit.settings, 'Link', 'Unmanaged').at(-1) ?? 'no')) {
      reportUnmanaged(unit, context, collector);
      continue;
    }
    const [name, place] = [shortName(unit.path), placeIn(files, unit.path, matchOf(unit)[0]?.line ?? 1)];
    const link = state.links.find((each) => surelyMatches(unit, each))?.ifname;
    const winner = link && state.networkd[link]?.file;
    const never = (why: string) => collector.fault(place, 'unused', `${name} never takes effect: ${why}`);
    const file = files.get(unit.path);
    if (file && barrierTo(file)) never('networkd may not read it');
    else if (matchOf(unit).some(({ value }) => /\s[#;]/.test(value)))
      never('networkd has no comments at the end of a line');
    else if (winner && namesItsLink(unit)) never(`${shortName(winner)} sorts before it and matches ${link} too`);
    else if (link) collector.skip(place, name, `it is a fallback, and ${link} is left to an earlier file`);
    else if (namesItsLink(unit) && matchOf(unit).every(({ key }) => /^(Name|MACAddress)$/.test(key)))
      never(`no link has ${describeMatch(unit)}`);
    else collector.skip(place, name, `no link of the sandbox has ${describeMatch(unit)}`);
  }
}

/** A file in networkd's folder whose name keeps it from being read. The image's own files have numbers from 80. */
export function reportMisnamed({ files }: MachineContext, collector: Collector): void {
  const names = new Set([...files.keys()].map((path) => posix.basename(path)));
  for (const [path, file] of files) {
    const isForNetplan = /^\/etc\/netplan\/[^/]+\.yml$/.test(path);
    if (!(isForNetplan || path.startsWith(`${NETWORK_FOLDER}/`)) || file.rendered || file.content === 'mask') continue;
    const never = (why: string) =>
      collector.fault(placeIn(files, path, 1), 'unused', `${shortName(path)} never takes effect: ${why}`);
    const parent = /([^/]+\.(?:network|netdev|link))\.d\/[^/]+$/.exec(path)?.[1];
    const ending = posix.extname(path).slice(1);
    if (isForNetplan) never('netplan reads only files that end in .yaml');
    else if (unitTypeOf(path)) {
      if (parent && !names.has(parent) && !/^[89]\d-/.test(parent))
        never(`there is no ${parent}${didYouMean(parent, names)}`);
    } else if (
      parent
        ? !/^(bak|orig|old|disabled|dpkg-\w+|.*~)$/.test(ending)
        : ending === 'conf' || (ending.length > 4 && !ending.endsWith('~') && didYouMean(ending, ['network', 'netdev']))
    ) {
      never(parent ? 'a drop-in ends in .conf' : 'networkd reads only files that end in .network, .netdev or .link');
    } else
      collector.skip(placeIn(files, path, 1), shortName(path), 'networkd reads no file of that name as configuration');
  }
}
