import { lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { ownerIsGone, ownerName } from './process-owner.ts';

const mine = new Set<string>();

function removeMine(): void {
  for (const path of mine) {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch {
      // What a dying child still holds is left to the next run's sweep.
    }
  }
}

export interface Scratch extends AsyncDisposable {
  path: string;
}

/** A temporary folder that goes when disposed of, when we exit unless it `outlastsExit`, or by the next run. */
export function scratch(purpose: string, { outlastsExit = false } = {}): Scratch {
  if (!process.listeners('exit').includes(removeMine)) process.on('exit', removeMine);
  const path = mkdtempSync(resolve(tmpdir(), `netproof-${ownerName()}-${purpose}-`));
  if (!outlastsExit) mine.add(path);
  return { path, [Symbol.asyncDispose]: () => removeScratch(path) };
}

export async function removeScratch(path: string): Promise<void> {
  mine.delete(path);
  try {
    await rm(path, { recursive: true, force: true });
  } catch {
    // An interrupted build without root leaves files that belong to the user's subordinate ids.
    await execa('unshare', ['--map-root-user', '--map-auto', 'rm', '-rf', '--', path], { reject: false });
  }
}

/** This user's temporary folders whose run is dead. */
export function abandonedScratch(): { path: string; purpose: string }[] {
  return readdirSync(tmpdir()).flatMap((name) => {
    const [, owner, purpose] = /^netproof-([\d.]+)-([a-z]+)-/.exec(name) ?? [];
    const path = join(tmpdir(), name);
    if (!owner || !purpose || !ownerIsGone(owner)) return [];
    return lstatSync(path, { throwIfNoEntry: false })?.uid === process.getuid?.() ? [{ path, purpose }] : [];
  });
}
