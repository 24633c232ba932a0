import { posix } from 'node:path';
import { shortName } from '../kernel/networkd/paths.ts';
import { isInEverySandbox, ownersOf } from '../scenario/file-access.ts';
import type { ConfigFile } from '../scenario/files.ts';
import { isNumericId, modeText, type Owner, ROOT } from '../scenario/modes-and-owners.ts';
import { machineFiles, peerFiles, type Scenario } from '../scenario/scenario.ts';
import { isForWaitOnline } from '../scenario/wait-online-unit.ts';
import { InputError } from '../support/errors.ts';
import { readIfPresent } from '../support/host/paths.ts';
import { didYouMean, groupBy, lines, quote, unique } from '../support/text.ts';
import type { Root } from './image/image.ts';
import { resolveIn } from './image/inspect.ts';

/** A format for printf that prints exactly these bytes. */
const format = (bytes: Buffer): string =>
  `'${bytes.toString('latin1').replace(/[^\n -$&(-[\]-~]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;

/** Every sandbox has it, which saves most scenarios a `mkdir`. */
const ALWAYS_THERE = '/etc/systemd/network';

/** What the agent's umask gives a new file. */
const READABLE_BY_ALL = 0o644;

/** systemd warns of configuration that is executable, and to it a first line of `#!` is only a comment. */
const CONFIGURATION = /\.(network|netdev|link|conf|rules|service|socket|target|timer|path|mount)$/;

const defaultMode = (path: string, content: Buffer): number =>
  content.subarray(0, 2).toString() === '#!' && !CONFIGURATION.test(path) ? 0o755 : READABLE_BY_ALL;

/** What we write is root's already, so only the other accounts are named. */
const chownArgument = ({ user, group }: Owner): string =>
  `${user === 'root' ? '' : user}${group === 'root' ? '' : `:${group}`}`;

type Change = readonly [string, ConfigFile | null];

const BOOTED = '/run/systemd/system';

/** No mode means that the path has the right one already. */
type Wanted = { owner: Owner; mode?: number };

/** One command for all the paths that get the same, since starting a program is slow under emulation. */
function setPermissions(files: Change[]): string[] {
  const wanted = new Map<string, Wanted>();
  for (const [path, file] of files) {
    if (file?.folder) wanted.set(posix.dirname(path), file.folder);
    if (!file || file.content === 'mask') continue;
    const mode = file.mode ?? defaultMode(path, file.content);
    wanted.set(path, { owner: file.owner ?? ROOT, ...(mode !== READABLE_BY_ALL && { mode }) });
  }
  const commands = (program: string, argumentOf: (permissions: Wanted) => string) =>
    [...groupBy([...wanted], ([, permissions]) => argumentOf(permissions))]
      .filter(([argument]) => argument !== '')
      .map(([argument, group]) => `${program} ${[argument, ...group.map(([path]) => path)].map(quote).join(' ')}`);
  // chown comes first, because it clears the set-user-id bit.
  return [
    ...commands('chown', ({ owner }) => chownArgument(owner)),
    ...commands('chmod', ({ mode }) => (mode === undefined ? '' : modeText(mode))),
  ];
}

/**
 * Commands that write files byte for byte, with their modes and owners; null removes. Each is a new file, so networkd
 * sees a change.
 */
export function writeFiles(files: Iterable<Change>): string[] {
  const all = [...files];
  // Making this folder would tell every program that systemd has booted. `online` has these files from the scenario.
  const needsBoot = ([path]: Change) => path.startsWith(`${BOOTED}/`) && isForWaitOnline(path);
  const ifBooted = write(all.filter(needsBoot));
  return [
    ...write(all.filter((change) => !needsBoot(change))),
    ...ifBooted.map((command) => `{ [[ ! -d ${BOOTED} ]] || ${command}; }`),
  ];
}

function write(all: Change[]): string[] {
  const folders = unique(all.map(([path]) => posix.dirname(path))).filter((folder) => folder !== ALWAYS_THERE);
  const commands = all.flatMap(([name, file]) => {
    const path = quote(name);
    const remove = `{ [[ ! -e ${path} && ! -L ${path} ]] || remove_files ${path}; }`;
    if (!file) return [remove];
    if (file.content === 'mask') return [`ln -sfT /dev/null ${path}`];
    return [remove, `printf -- ${format(file.content)} >${path}`];
  });
  commands.push(...setPermissions(all));
  // One group each, since bash recurses on a long chain of &&.
  const grouped = commands.length > 0 ? [`{ ${commands.map((command) => `${command} || return`).join('\n')}\n}`] : [];
  return [...(folders.length > 0 ? [`make_folders ${folders.map(quote).join(' ')}`] : []), ...grouped];
}

function accountsIn(root: Root, database: string): string[] {
  const path = resolveIn(root.path, database);
  return lines((path && readIfPresent(path)) ?? '').map((line) => line.slice(0, line.indexOf(':')));
}

/** Refuses an owner that the image lacks. Left to chown, that would look like a fault of this machine. */
export function requireOwners(scenario: Scenario, root: Root): void {
  for (const [path, file] of [...machineFiles(scenario), ...peerFiles(scenario)]) {
    for (const owner of ownersOf(file)) {
      for (const [kind, database] of [
        ['user', '/etc/passwd'],
        ['group', '/etc/group'],
      ] as const) {
        const name = owner[kind];
        if (isInEverySandbox(name) || isNumericId(name)) continue;
        const known = accountsIn(root, database);
        if (known.includes(name)) continue;
        const hint = didYouMean(name, known) || '; a numeric id needs no account';
        throw new InputError(
          `the image ${root.name} has no ${kind} "${name}" to own ${shortName(path)}${hint}`,
          owner.place ?? scenario.render?.place,
        );
      }
    }
  }
}
