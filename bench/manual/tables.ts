import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { NOT_SAVED } from '../../harness/commands/show/saved-keys.ts';
import { CODES_BY_TOPIC } from '../../harness/config/declare/codes.ts';
import { CONFIG_KEYS } from '../../harness/run/config-file.ts';
import { packageRoot } from '../../harness/support/host/paths.ts';
import { table } from '../catalogue/catalogue.ts';
import { code, sentence } from './markdown.ts';

export function codesTable(topic: string): string {
  const codes = CODES_BY_TOPIC[topic as keyof typeof CODES_BY_TOPIC];
  const rows = Object.entries(codes).map(([name, { level, meaning }]) => [code(name), level, meaning]);
  return table(['Code', 'Level', 'Meaning'], rows);
}

export function actionTable(): string {
  const action = parse(readFileSync(join(packageRoot, '.github/actions/run/action.yml'), 'utf8'));
  const inputs: Record<string, { description: string; default: string }> = action.inputs;
  const rows = Object.entries(inputs).map(([name, input]) => [
    code(name),
    sentence(input.description),
    input.default ? code(input.default) : 'None',
  ]);
  return table(['Input', 'Meaning', 'Default'], rows);
}

export const notSavedTable = (): string =>
  table(
    ['Key', 'Why it is not saved'],
    Object.entries(NOT_SAVED).map(([key, why]) => [code(key), sentence(why)]),
  );

export const configKeys = (): string => `The keys are ${CONFIG_KEYS.map(code).join(', ')}.`;
