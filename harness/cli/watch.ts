import { existsSync, readdirSync, statSync, watch } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findScenarios, isScenarioFile } from '../scenario/find.ts';
import { messageOf } from '../support/errors.ts';
import { progress } from '../support/host/processes.ts';

const UNINTERESTING = /^(\.|node_modules$|__pycache__$|netproof-report)|(~|\.draft|\.log|\.xml|\.html|\.json)$/;

/** An editor's save is several changes in a row. */
const SETTLING_MS = 100;

/** Runs changed scenarios again, and all of them when another file changes, since any may name it. It never returns. */
export async function watchScenarios(
  paths: string[],
  trees: string[],
  run: (paths: string[]) => Promise<unknown>,
): Promise<never> {
  const changed = new Set<string>();
  const watched = new Set<string>();
  let wake = () => {};
  // Folders are watched one by one: Node's recursive watch loses a file that is replaced by renaming.
  const cover = (folder: string) => {
    if (!watched.has(folder)) {
      watched.add(folder);
      watch(folder, (_event, name) => {
        if (!name || UNINTERESTING.test(name)) return;
        changed.add(join(folder, name));
        wake();
      }).on('error', () => watched.delete(folder));
    }
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory() && !UNINTERESTING.test(entry.name)) cover(join(folder, entry.name));
    }
  };
  const roots = [...(paths.length > 0 ? paths : ['.']), ...trees].map((path) =>
    resolve(statSync(path).isDirectory() ? path : dirname(path)),
  );
  for (;;) {
    roots.forEach(cover);
    progress('waiting for changes; Ctrl-C ends');
    if (changed.size === 0) await new Promise<void>((done) => (wake = done));
    await sleep(SETTLING_MS);
    const files = [...changed].filter((file) => existsSync(file));
    changed.clear();
    try {
      const again = files.every(isScenarioFile)
        ? findScenarios(paths).filter((file) => files.includes(resolve(file)))
        : findScenarios(paths);
      if (again.length > 0) await run(again);
    } catch (error) {
      progress(messageOf(error));
    }
  }
}
