import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const packageAround = (folder: string): string =>
  folder === '/' || existsSync(join(folder, 'package.json')) ? folder : packageAround(dirname(folder));

/** The folder of package.json, whether we run from source, from `dist` or from the bundle. */
export const packageRoot = packageAround(dirname(fileURLToPath(import.meta.url)));

/** The command in one file. */
export const BUNDLE = join(packageRoot, 'dist/bundle/netproof.cjs');

const guestFiles = new Map<string, string>();

export function guestFile(name: string): string {
  const text = guestFiles.get(name) ?? readFileSync(join(packageRoot, 'images/guest', name), 'utf8');
  guestFiles.set(name, text);
  return text;
}

/** The agent's folder in every sandbox. */
export const RUN = '/run/netproof';

export const cacheFolder = (): string =>
  resolve(process.env.NETPROOF_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'netproof'));

export const SYSTEM_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

export function canAccess(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** Finds a program on PATH, or in the sbin folders that an ordinary user's PATH leaves out. */
export const which = (program: string): string | undefined =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin']
    .filter(Boolean)
    .map((folder) => join(folder, program))
    .find((path) => canAccess(path, constants.X_OK));

/** Whether a path is this folder or below it. Both must be absolute. */
export const isWithin = (folder: string, path: string): boolean => join(path, sep).startsWith(join(folder, sep));

export const isRoot = (): boolean => process.getuid?.() === 0;

/** The text of a file that may well not be there. */
export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}
