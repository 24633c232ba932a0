import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Json } from '../../kernel/grammar.ts';
import { allInputs, machineFiles, peerFiles, type Scenario } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { saveScenario } from '../show/save.ts';
import { draftText, readDraft } from './draft.ts';

/** Refuses, before any time is spent, a file that must not or cannot be written. */
export function refuseToReplace(file: string, paths: string[], scenario: Scenario, force: boolean): void {
  if (!existsSync(dirname(file))) throw new InputError(`cannot write ${file}: there is no folder ${dirname(file)}`);
  if (!existsSync(file)) return;
  const read = [
    ...paths,
    ...[...machineFiles(scenario), ...peerFiles(scenario)].flatMap(([, { origin }]) => origin?.file ?? []),
    ...allInputs(scenario).map(({ origin }) => origin.file),
  ];
  const real = (path: string) => join(realpathSync(path), sep);
  if (read.some((path) => existsSync(path) && real(file).startsWith(real(path))))
    throw new InputError(`${file} is part of the input, which netproof never changes; save under another name`);
  if (statSync(file).isDirectory()) throw new InputError(`cannot write ${file}: it is a folder`);
  if (!force) throw new InputError(`${file} exists; --force overwrites it`);
}

/** Writes a draft, and returns what the user should be warned of. */
export const save = (spec: Json, file: string, force: boolean): string[] =>
  saveScenario({ scenario: readDraft(spec), spec, assumed: [] }, draftText(spec), file, force);
