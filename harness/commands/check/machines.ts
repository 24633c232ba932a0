import { lstatSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDERS_BESIDE, holdsMachine } from '../../config/read/find-files.ts';
import { STDIN_PATH } from '../../config/read/stdin.ts';
import { isScenarioFile } from '../../scenario/find.ts';

const isFolder = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

const isWhole = (path: string) =>
  path === STDIN_PATH || isFolder(path) || isScenarioFile(path) || /\.(tar(\.\w+)?|tgz|txz|txt|md)$/i.test(path);

/** A folder that holds no configuration itself stands for the folders in it. */
function machinesIn(path: string, isNamed = true): string[] {
  const names = isFolder(path)
    ? readdirSync(path)
        .sort()
        .filter((name) => !name.startsWith('.'))
    : [];
  const below = names.map((name) => join(path, name)).filter(isFolder);
  // At the top, a folder such as netplan may be a machine of that name. Further down, a link could lead in a circle.
  const endsHere =
    !isNamed && (names.some((name) => FOLDERS_BESIDE.includes(name)) || lstatSync(path).isSymbolicLink());
  const isMachine = below.length === 0 || endsHere || holdsMachine(names) || isFolder(join(path, 'systemd/network'));
  return isMachine ? [path] : below.flatMap((each) => machinesIn(each, false));
}

/** The paths of each machine. A folder, an archive or a pasted text is one, and so are all other files together. */
export function machinesOf(paths: string[], each: boolean): string[][] {
  const loose = each ? [] : paths.filter((path) => !isWhole(path));
  const whole = paths.filter((path) => !loose.includes(path)).flatMap((path) => machinesIn(path));
  return [...whole.map((path) => [path]), ...(loose.length > 0 ? [loose] : [])];
}
