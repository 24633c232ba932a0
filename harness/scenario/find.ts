import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.ts';

export const isScenarioFile = (path: string): boolean => /\.scenario\.ya?ml$/i.test(path);

/** Links to folders are not followed, so a loop cannot trap the search. */
function below(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return isScenarioFile(path) ? [path] : [];
      return entry.name.startsWith('.') || entry.name === 'node_modules' ? [] : below(path);
    });
}

/** The files named, and every scenario below the folders named, each once and in a fixed order. */
export function findScenarios(paths: string[]): string[] {
  const found = (paths.length > 0 ? paths : ['.']).flatMap((path) => {
    const stat = statSync(path, { throwIfNoEntry: false });
    if (!stat) throw new InputError(`${path}: no such file or folder`);
    const files = stat.isDirectory() ? below(path) : [path];
    if (files.length === 0) throw new InputError(`no *.scenario.yaml file below ${path}`);
    return files;
  });
  return [...new Map(found.map((file) => [resolve(file), file])).values()];
}
