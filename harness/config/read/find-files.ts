import { posix } from 'node:path';
import { textOf } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import { isWrapped } from '../../scenario/formats.ts';
import { tryInput } from '../../scenario/render-input.ts';
import { unique } from '../../support/text.ts';
import {
  type ExtractedFile,
  isCloudInitName,
  isUserData,
  isYaml,
  netplanPathOf,
  PLACES,
  targetOf,
} from './extracted-file.ts';
import { filesAt, resolveIn, type Tree } from './tree.ts';

/** Of udev's rules, those for links count. A distribution's count only if they name links, and are not systemd's own. */
function concernsNetwork(file: ExtractedFile): boolean {
  const { name = '', origin } = file;
  if (name.startsWith('/etc/cloud/'))
    return /^["']?network/m.test(textOf(file)) && isWrapped(tryInput(textOf(file), origin)?.data);
  if (!name.endsWith('.rules')) return true;
  const [isForLinks, names] = [/"net"/.test(textOf(file)), /^[^#]*\bNAME:?=(?!=)/m.test(textOf(file))];
  if (/^\/(etc|run)\//.test(name)) return isForLinks || names || /[-_]net/.test(name);
  return isForLinks && names && !/net-setup-link|special-net-names/.test(name);
}

const isInSeedFolder = (name: string) => name.startsWith('/var/lib/cloud/seed/');

/** What networkd, udev, netplan and cloud-init would find on a machine that has this tree for its root. */
export function filesOfRoot(tree: Tree): ExtractedFile[] {
  // Where /lib is a link to /usr/lib, two places are one.
  const real = PLACES.map((place) => resolveIn(tree, place));
  const places = PLACES.filter((_, index) => real.indexOf(real[index] as string) === index);
  const hasCloudInit = !tree.namesIn('/etc/cloud')?.includes('cloud-init.disabled');
  const isOfCloudInit = (name: string) =>
    hasCloudInit &&
    (isInSeedFolder(name)
      ? isUserData(name) || /\/network-config(\.ya?ml)?$/.test(name)
      : /^\/etc\/cloud\/.*\.(cfg|ya?ml)$/.test(name));
  const wanted = (name: string) => Boolean(targetOf(name) ?? netplanPathOf(name)) || isOfCloudInit(name);
  return places.flatMap((place) => filesAt(tree, place, wanted)).filter(concernsNetwork);
}

/** Why cloud-init would pass over a file. Only in a root is a seed known to be complete. */
export function whyPassedOver(name: string, tree: Tree): string | undefined {
  if (/^\/etc\/cloud\/.*\.ya?ml$/.test(name)) return 'cloud-init reads only files that end in .cfg here';
  const isMisnamed = /\/network-config[^/]+$/.test(name);
  if (!isMisnamed && !isInSeedFolder(name)) return undefined;
  const beside = tree.namesIn(resolveIn(tree, posix.dirname(name))) ?? [];
  const lacking = isInSeedFolder(name) && ['meta-data', 'user-data'].find((each) => !beside.includes(each));
  if (lacking) return `cloud-init ignores this seed, since it has no ${lacking}`;
  return isMisnamed && beside.some(isUserData)
    ? 'cloud-init finds this file in a seed only by the name network-config'
    : undefined;
}

export const isForNetworkd = (name: string): boolean => /\.(network|netdev|link)(\.d)?$/.test(name);

/** Of the files in a folder or an archive that is no root, those that are the configuration. */
export function chooseAmong(all: string[]): string[] {
  const names = all.filter((name) => !posix.basename(name).startsWith('.'));
  const exact = names.filter((name) => posix.basename(name) === 'network-config');
  const seed = exact[0] ? exact : names.filter((name) => isCloudInitName(name) && !/\.(cfg|ya?ml)$/.test(name));
  const groups = [
    names.filter((name) => targetOf(name) ?? netplanPathOf(name)),
    seed.length > 0 ? [...seed, ...names.filter(isUserData)] : [],
    names.filter((name) => (isYaml(name) && !isScenarioFile(name)) || isUserData(name)),
  ];
  return groups.find((group) => group.length > 0) ?? [];
}

const TOP_FOLDERS = unique(PLACES.map((place) => place.split('/')[1]));

/** Whether a folder with these entries stands for one machine. */
export const holdsMachine = (names: string[]): boolean =>
  chooseAmong(names).length > 0 ||
  names.some((name) => isForNetworkd(name) || TOP_FOLDERS.includes(name) || /\.(txt|ya?ml)$/i.test(name));
