import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { netplanPathOf, rootedPart, targetOf } from '../../config/read/extracted-file.ts';
import { asRoot, chooseAmong, FOLDERS_BESIDE, filesOfRoot, isForNetworkd } from '../../config/read/find-files.ts';
import { NoConfiguration, readInputFiles } from '../../config/read/input-files.ts';
import { isSysctlPath } from '../../config/read/sysctl-files.ts';
import { treeOfFolder } from '../../config/read/tree.ts';
import { InputError } from '../../support/errors.ts';
import { mayConfigure, readLoose } from './may-configure.ts';

const foldersAbove = (path: string): string[] =>
  dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];

/** The folder that stands for a file's machine: its root, its copy of `/etc`, or the folder of its files. `path` is relative. */
export function folderOf(path: string): string {
  const rooted = rootedPart(path);
  if (rooted) return `/${path}`.slice(1, -rooted.length) || '.';
  const isEtc = (folder: string) =>
    existsSync(join(folder, 'systemd/network')) && rootedPart(`etc/${relative(folder, path)}`)?.startsWith('/etc/');
  const parent = dirname(path);
  const isPart = FOLDERS_BESIDE.includes(basename(parent)) || (parent.endsWith('.d') && isForNetworkd(parent));
  const isRead = targetOf(path) ?? netplanPathOf(path);
  return foldersAbove(path).find(isEtc) ?? (isPart && isRead ? dirname(parent) : parent);
}

/** A folder of loose YAML may have other programs' too, which `check` would take for a renderer's input. */
function pathsFor(folder: string): string[] {
  const tree = treeOfFolder(folder);
  const names = tree.namesIn('/') ?? [];
  if (names.some(isForNetworkd) || filesOfRoot(asRoot(tree)).length > 0) return [folder];
  const ofNetplan = tree.namesIn('/netplan')?.map((name) => `netplan/${name}`) ?? [];
  const chosen = chooseAmong([...names, ...ofNetplan]).map((name) => join(folder, name));
  const own = chosen.filter(mayConfigure);
  return own.length === chosen.length ? [folder] : own;
}

/** Sysctls and udev's rules alone are no network. */
function hasNetwork(paths: string[]): boolean {
  const read = readInputFiles(paths);
  if ('scenarioFile' in read) return false;
  return (
    read.inputs.length > 0 || [...read.files.keys()].some((path) => !isSysctlPath(path) && !path.endsWith('.rules'))
  );
}

/** Files that give one NIC addresses may each be a machine's. Merged, one could make up for what another lacks. */
export function refuseRivals(folder: string): void {
  const owners = new Map<string, string>();
  const loose = (treeOfFolder(folder).namesIn('/') ?? []).filter((name) => /^[^\d.].*\.ya?ml$/.test(name));
  for (const path of loose.map((name) => join(folder, name)).filter(mayConfigure)) {
    const { data } = readLoose(path);
    for (const [nic, device] of Object.entries(Object(Object(data.network ?? data).ethernets))) {
      if (!Object(device).addresses) continue;
      if (owners.has(nic))
        throw new InputError(
          `${owners.get(nic)} and ${path} both give ${nic} addresses. If each is a machine, add --each. If they are one, put them in a folder named netplan`,
        );
      owners.set(nic, path);
    }
  }
}

/** The paths to check for a folder, or for a file that stands alone. There are none if it is no machine. */
export function machineAt(path: string): string[] {
  if (!existsSync(path)) return [];
  let paths = [path];
  try {
    if (statSync(path).isDirectory()) paths = pathsFor(path);
    return hasNetwork(paths) ? paths : [];
  } catch (error) {
    // What cannot be read counts, so that its check tells why.
    return error instanceof NoConfiguration ? [] : paths;
  }
}
