import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, renameSync, statfsSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { BuildError, codeOf, InputError, MachineError, messageOf } from '../../support/errors.ts';
import { lock } from '../../support/host/lock.ts';
import { cacheFolder, readIfPresent } from '../../support/host/paths.ts';
import { progress } from '../../support/host/processes.ts';

const MANIFEST = 'manifest.json';

export const digest = (...parts: (string | Buffer)[]): string =>
  parts
    .reduce((hash, part) => hash.update(`${part.length}:`).update(part), createHash('sha256'))
    .digest('hex')
    .slice(0, 16);

export const entryFolder = (shelf: string, name: string): string => join(cacheFolder(), shelf, name);

function* filesBelow(folder: string, prefix = ''): Generator<[string, number]> {
  for (const entry of readdirSync(join(folder, prefix), { withFileTypes: true })) {
    const path = join(prefix, entry.name);
    if (entry.isDirectory()) yield* filesBelow(folder, path);
    else yield [path, lstatSync(join(folder, path)).size];
  }
}

export interface Manifest {
  /** Differs from build to build, so what is made from an entry can be keyed by it. */
  id: string;
  files: [path: string, size: number][];
}

export function readManifest(folder: string): Manifest | undefined {
  try {
    const manifest: Manifest = JSON.parse(readIfPresent(join(folder, MANIFEST)) ?? '');
    return manifest.id && Array.isArray(manifest.files) ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** The id that the entry claims, which comes first in its manifest. */
export const uncheckedId = (folder: string): string | undefined =>
  /^\{"id":"(\w+)"/.exec(readIfPresent(join(folder, MANIFEST)) ?? '')?.[1];

/** The entry's id, if every file is there at its size. */
export function idIfIntact(folder: string): string | undefined {
  const manifest = readManifest(folder);
  try {
    return manifest?.files.every(([path, size]) => lstatSync(`${folder}/${path}`).size === size)
      ? manifest.id
      : undefined;
  } catch {
    return undefined;
  }
}

export interface CacheEntry {
  folder: string;
  id: string;
}

function explainFailure(error: unknown, what: string, shelf: string): Error {
  const { bavail, bsize } = statfsSync(shelf);
  if (codeOf(error) === 'ENOSPC' || /No space left/.test(messageOf(error)) || bavail * bsize < 1e6) {
    return new BuildError(
      `the disk is full: no room for ${what}. Free some, or point NETPROOF_CACHE and TMPDIR at another disk`,
    );
  }
  return error instanceof InputError || error instanceof MachineError
    ? error
    : new BuildError(`cannot make ${what}: ${messageOf(error)}`);
}

async function lockEntry(folder: string, what: string): Promise<AsyncDisposable> {
  try {
    // Closed to others: as root, the images inside belong to the user that sandboxes run as.
    mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new MachineError(
      `cannot write the cache: ${messageOf(error)}. Point NETPROOF_CACHE at a folder that you may write`,
    );
  }
  return lock(`${folder}.lock`, what);
}

const remove = (folder: string) => rm(folder, { recursive: true, force: true });

/**
 * Returns a folder of the cache, building it first if it is missing or damaged. It is built aside under a lock and
 * renamed into place, so other runs see all of it or nothing.
 */
export async function cached(
  folder: string,
  what: string,
  build: (draft: string) => Promise<void>,
): Promise<CacheEntry> {
  const ready = idIfIntact(folder);
  if (ready) return { folder, id: ready };
  await using _lock = await lockEntry(folder, what);
  const built = idIfIntact(folder);
  if (built) return { folder, id: built };
  if (lstatSync(folder, { throwIfNoEntry: false })) progress(`${what} is damaged in the cache; making it again`);
  const draft = `${folder}.draft`;
  try {
    await Promise.all([remove(draft), remove(folder)]);
    mkdirSync(draft);
    await build(draft);
    const manifest: Manifest = { id: digest(basename(folder), String(Date.now())), files: [...filesBelow(draft)] };
    writeFileSync(join(draft, MANIFEST), JSON.stringify(manifest));
    renameSync(draft, folder);
    return { folder, id: manifest.id };
  } catch (error) {
    const failure = explainFailure(error, what, dirname(folder));
    await remove(draft);
    throw failure;
  }
}

export function entriesOn(shelf: string): string[] {
  try {
    return readdirSync(join(cacheFolder(), shelf))
      .filter((name) => !/\.(lock|draft)$/.test(name))
      .sort();
  } catch {
    return [];
  }
}

/** The folders on a shelf that are named NAME-KEY, for any key. */
export const entriesOf = (shelf: string, name: string): string[] =>
  entriesOn(shelf)
    .filter((each) => each.slice(0, each.lastIndexOf('-')) === name)
    .map((each) => entryFolder(shelf, each));

export async function removeEntry(folder: string): Promise<void> {
  await using _lock = await lockEntry(folder, basename(folder));
  await rm(join(folder, MANIFEST), { force: true });
  await Promise.all([remove(folder), remove(`${folder}.draft`)]);
}
