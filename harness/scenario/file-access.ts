import { posix } from 'node:path';
import type { ConfigFile } from './files.ts';
import { NETWORKD_ACCOUNT, type Owner, type Permissions, ROOT } from './modes-and-owners.ts';
import { machineFiles, type Scenario, type Step } from './scenario.ts';
import type { Setting } from './systemd/lines.ts';
import { allSettings, isForUdev } from './systemd/search-path.ts';

const READ = 0o4;
const READ_AND_ENTER = 0o5;

/** As in the kernel, only the first class that fits counts: the user, else the group, else the others. */
function networkdMay(wanted: number, { mode, owner }: Permissions): boolean {
  const shift = owner.user === NETWORKD_ACCOUNT ? 6 : owner.group === NETWORKD_ACCOUNT ? 3 : 0;
  return ((mode >> shift) & wanted) === wanted;
}

/** What keeps networkd from a file, if anything does. */
export function barrierTo(file: ConfigFile): (Permissions & { on: 'file' | 'folder' }) | undefined {
  const { folder, mode, owner = ROOT } = file;
  if (folder && !networkdMay(READ_AND_ENTER, folder)) return { ...folder, on: 'folder' };
  return mode === undefined || networkdMay(READ, { mode, owner }) ? undefined : { mode, owner, on: 'file' };
}

/** Whether the account systemd-network could not read the file, or its folder. */
export const hiddenFromNetworkd = (file: ConfigFile): boolean => barrierTo(file) !== undefined;

/** A sandbox with one user id gives that id to both of these, and has no other account. */
export const isInEverySandbox = (account: string): boolean => account === 'root' || account === NETWORKD_ACCOUNT;

export const ownersOf = ({ owner, folder }: ConfigFile): Owner[] => [owner ?? [], folder?.owner ?? []].flat();

const isReadByRoot = (path: string) => isForUdev(path) || path.includes('/sysctl.d/');

/** Whether a sandbox in which root and networkd are one user would treat the file otherwise than a machine does. */
export function needsAccounts(path: string, file: ConfigFile): boolean {
  if (ownersOf(file).some(({ user, group }) => !isInEverySandbox(user) || !isInEverySandbox(group))) return true;
  // With one user id networkd is the owner of every file, so it could not read one that only the group may.
  const closedToOwner = file.mode !== undefined && (file.mode & (READ << 6)) === 0;
  return !isReadByRoot(path) && (hiddenFromNetworkd(file) || closedToOwner);
}

/** The file that a setting takes a key from. WakeOnLanPassword= holds either a path or the password itself. */
export const keyFileOf = ({ key, value }: Setting): string | undefined =>
  /KeyFile$|^WakeOnLanPassword$/.test(key) && value.startsWith('/') ? posix.normalize(value) : undefined;

/** A tunnel's Key= is only an id. */
const isKey = ({ section, key }: Setting) =>
  /^(PrivateKey|PresharedKey|WakeOnLanPassword)$/.test(key) || (key === 'Key' && section.startsWith('MACsec'));

const PROTECTED: Permissions = { mode: 0o640, owner: { user: 'root', group: NETWORKD_ACCOUNT } };

const pathsOfKeys = (files: Iterable<[string, ConfigFile]>): Set<string> =>
  new Set(allSettings(files).flatMap((setting) => keyFileOf(setting) ?? (isKey(setting) ? setting.path : [])));

function protect<File extends ConfigFile | null>(files: Map<string, File>, keys: Set<string>): Map<string, File> {
  return new Map(
    [...files].map(([path, file]) => {
      if (!file || !keys.has(path) || file.content === 'mask' || file.mode !== undefined) return [path, file];
      const permissions = { ...PROTECTED, owner: file.owner ?? PROTECTED.owner };
      // A default must never be the reason why networkd cannot read a file.
      return [path, networkdMay(READ, permissions) ? { ...file, ...permissions } : file];
    }),
  );
}

/** Closes to others each file that holds a key and has no mode, since systemd would warn that it is too permissive. */
export function protectKeys<File extends ConfigFile | null>(files: Map<string, File>): Map<string, File> {
  const present = [...files].flatMap(([path, file]): [string, ConfigFile][] => (file ? [[path, file]] : []));
  return protect(files, pathsOfKeys(present));
}

/** The same for a machine, where a key and the file that names it may come in different steps. */
export function withKeysProtected(scenario: Scenario): Scenario {
  const keys = pathsOfKeys(machineFiles(scenario));
  const inStep = (step: Step): Step => (step.kind === 'files' ? { ...step, value: protect(step.value, keys) } : step);
  return {
    ...scenario,
    files: protect(scenario.files, keys),
    before: scenario.before.map(inStep),
    steps: scenario.steps.map(inStep),
  };
}
