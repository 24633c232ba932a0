import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../support/errors.ts';
import { lastOfEach, quote } from '../support/text.ts';

export const isScenarioFile = (path: string): boolean => /\.scenario\.ya?ml$/i.test(path);

export const isConfigurationName = (path: string): boolean =>
  /\.(network|netdev|link)(\.d(\/[^/]+\.conf)?)?$|\.(tar(\.\w+)?|tgz|txz)$|(^|\/)(network-config|user-data|network_data\.json)$/.test(
    path,
  );

const tryCheck = (path: string) => `to check network configuration, run: netproof check ${quote(path)}`;

export const notAScenario = (path: string): InputError =>
  new InputError(`${path} is not a scenario; ${tryCheck(path)}`);

const holdsConfiguration = (folder: string) =>
  readdirSync(folder).some((name) => isConfigurationName(name) || /\.ya?ml$|^(etc|netplan|network)$/.test(name));

/** Links to folders are not followed, so a loop cannot trap the search. */
export function scenariosBelow(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return isScenarioFile(path) ? [path] : [];
      return entry.name.startsWith('.') || entry.name === 'node_modules' ? [] : scenariosBelow(path);
    });
}

/** The files named, and every scenario below the folders named, each once and in a fixed order. */
export function findScenarios(paths: string[]): string[] {
  const found = (paths.length > 0 ? paths : ['.']).flatMap((path) => {
    const stat = statSync(path, { throwIfNoEntry: false });
    if (!stat) throw new InputError(`${path}: no such file or folder`);
    const files = stat.isDirectory() ? scenariosBelow(path) : [path];
    if (files.length === 0)
      throw new InputError(
        `no *.scenario.yaml file below ${path}${holdsConfiguration(path) ? `; ${tryCheck(path)}` : ''}`,
      );
    return files;
  });
  return lastOfEach(found, (file) => resolve(file));
}
