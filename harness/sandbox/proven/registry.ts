import { keyFileOf } from '../../scenario/file-access.ts';
import { type ConfigFile, textOf } from '../../scenario/files.ts';
import { allCommands, machineFiles, peerFiles, type Scenario } from '../../scenario/scenario.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import type { Need } from '../sandbox.ts';
import { COMMANDS, usesOfCommand } from './commands.ts';
import { KEYS } from './keys.ts';
import { ATTRIBUTES } from './link-attributes.ts';
import { PLACES, useOfPlace } from './places.ts';
import { SCENARIO_PARTS, usesOfParts } from './scenario-parts.ts';
import { usesOfSettings } from './settings.ts';
import { SYSCTLS, usesOfSysctlFile } from './sysctls.ts';
import { UDEV_RULES, usesOfRules } from './udev-rules.ts';
import type { Use } from './use.ts';

/** The kinds that the scenarios in harness/test/proofs show to behave without an init as on a booted machine. */
export const PROVEN = new Set([PLACES, KEYS, UDEV_RULES, SYSCTLS, SCENARIO_PARTS, ATTRIBUTES, COMMANDS].flat());

export function usesOfFiles(files: [string, ConfigFile][]): Use[] {
  const keyFiles = allSettings(files).flatMap((setting) => keyFileOf(setting) ?? []);
  return files.flatMap(([path, file]) => [
    useOfPlace(path, keyFiles),
    ...usesOfSettings(path, file),
    ...(/\/udev\/rules\.d\/[^/]+\.rules$/.test(path) ? usesOfRules(path, textOf(file)) : []),
    ...(/\/sysctl\.d\/[^/]+\.conf$/.test(path) ? usesOfSysctlFile(textOf(file)) : []),
  ]);
}

/** Everything in a scenario that has to be proven. */
export const usesOf = (scenario: Scenario): Use[] => [
  ...usesOfFiles([...machineFiles(scenario), ...peerFiles(scenario)]),
  ...usesOfParts(scenario),
  ...allCommands(scenario).flatMap(usesOfCommand),
];

export const needsOfUnproven = (uses: Use[]): Need[] =>
  uses
    .filter(({ kind }) => !PROVEN.has(kind))
    .map(({ name, otherwise, onlyIf }) => ({
      what: otherwise,
      because: `${name} is not proven in a faster sandbox`,
      onlyIf,
    }));
