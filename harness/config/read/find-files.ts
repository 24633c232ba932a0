import { posix } from 'node:path';
import { textOf } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import { formatOf, isScenarioData, isWrapped } from '../../scenario/formats.ts';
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
import { hasRoutingSysctls, isLooseSysctlFile, sysctlPathOf } from './sysctl-files.ts';
import { asEtc, filesAt, resolveIn, type Tree } from './tree.ts';

/** Of udev's rules, those for links count. A distribution's count only if they name links, and are not systemd's own. */
function concernsNetwork(file: ExtractedFile): boolean {
  const { name = '', origin } = file;
  if (name.startsWith('/etc/cloud/'))
    return /^["']?network/m.test(textOf(file)) && isWrapped(tryInput(textOf(file), origin)?.data);
  if (sysctlPathOf(file)) return hasRoutingSysctls(file);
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

/** A folder that has `systemd/network` at its top is a copy of `/etc`. */
export const asRoot = (tree: Tree): Tree =>
  tree.namesIn('/systemd/network') && !tree.namesIn('/')?.some(isForNetworkd) && !tree.namesIn('/etc')
    ? asEtc(tree)
    : tree;

/** Of the files in a folder or an archive that is no root, those that are the configuration. */
export function chooseAmong(all: string[]): string[] {
  const names = all.filter((name) => !posix.basename(name).startsWith('.'));
  const exact = names.filter((name) => posix.basename(name) === 'network-config');
  const seed = exact[0] ? exact : names.filter((name) => isCloudInitName(name) && !/\.(cfg|ya?ml)$/.test(name));
  const placed = names.filter((name) => targetOf(name) ?? netplanPathOf(name));
  if (placed.some(netplanPathOf)) return placed;
  const loose = names.filter((name) => isYaml(name) && !isScenarioFile(name));
  return [...placed, ...(seed.length > 0 ? seed : loose), ...names.filter(isUserData)];
}

/** Beside networkd's files there may be YAML of any other program's. One that is broken is known by its first key. */
function isRenderersInput(file: ExtractedFile): boolean {
  const data = tryInput(textOf(file), file.origin)?.data;
  if (data === undefined) return /^(network|ethernets):/m.test(textOf(file));
  const { network, config, ethernets, links, write_files: written } = Object(data);
  const hasDevices = formatOf(data) && (typeof network === 'object' || config || ethernets || links);
  return !isScenarioData(data) && Boolean(hasDevices || written);
}

/** Several files of netplan's in one folder stand for /etc/netplan, where one that ends in .yml is not read. */
function withStrayYml(files: ExtractedFile[]): ExtractedFile[] {
  const endsIn = (ending: string) => (file: ExtractedFile) =>
    file.name?.endsWith(ending) && /^network:/m.test(textOf(file));
  if (!files.some(endsIn('.yaml'))) return files;
  return files.map((file) =>
    endsIn('.yml')(file) ? { ...file, name: `/etc/netplan/${posix.basename(file.name ?? '')}` } : file,
  );
}

export const FOLDERS_BESIDE = ['netplan', 'networkd.conf.d', 'sysctl.d'];

/** The configuration in a flat folder, other than its .network, .netdev and .link files. */
export function besideUnits(tree: Tree, hasUnits: boolean): ExtractedFile[] {
  const top = (tree.namesIn('/') ?? []).filter((name) => !isForNetworkd(name));
  const below = FOLDERS_BESIDE.flatMap(
    (folder) => tree.namesIn(`/${folder}`)?.map((name) => `${folder}/${name}`) ?? [],
  );
  const read = (names: string[]) => names.flatMap((name) => filesAt(tree, `/${name}`));
  const chosen = chooseAmong([...top, ...below]);
  const counts = (file: ExtractedFile) =>
    !hasUnits || !isYaml(file.name ?? '') || netplanPathOf(file.name) || isRenderersInput(file);
  const otherConf = top.filter((name) => /^[^.].*\.conf$/.test(name) && !chosen.includes(name));
  return [...withStrayYml(read(chosen).filter(counts)), ...read(otherConf).filter(isLooseSysctlFile)];
}

const TOP_FOLDERS = unique(PLACES.map((place) => place.split('/')[1]));

/** Whether a folder with these entries stands for one machine. */
export const holdsMachine = (names: string[]): boolean =>
  chooseAmong(names).length > 0 ||
  names.some((name) => isForNetworkd(name) || TOP_FOLDERS.includes(name) || /\.(txt|ya?ml)$/i.test(name));
