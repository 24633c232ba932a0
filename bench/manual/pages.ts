import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { reportJsonSchema } from '../../harness/run/report/json-schema.ts';
import { jsonSchema } from '../../harness/scenario/schema.ts';
import { packageRoot } from '../../harness/support/host/paths.ts';
import { loadCatalogue } from '../catalogue/catalogue.ts';
import { coveragePage } from '../catalogue/coverage.ts';
import { versionsPage } from '../catalogue/versions.ts';
import { commandsTable, optionsTables } from './options.ts';
import { keysList, keysTable } from './schema-keys.ts';
import { actionTable, codesTable, configKeys, notSavedTable } from './tables.ts';

const [SCENARIO, REPORT] = [jsonSchema(), reportJsonSchema()];

/** What can stand between `<!-- generated: KIND ARGUMENT -->` and `<!-- end -->` in a page of the reference. */
const KINDS: Record<string, (argument: string) => string> = {
  keys: (path) => keysTable(SCENARIO, path),
  names: (path) => keysList(SCENARIO, path),
  fields: (path) => keysTable(REPORT, path),
  codes: codesTable,
  commands: commandsTable,
  options: optionsTables,
  config: configKeys,
  action: actionTable,
  'not-saved': notSavedTable,
};

const REGION = /^(<!-- generated: (\S+) ?(\S*) -->)\n[\s\S]*?^<!-- end -->$/gm;

function withRegionsFilled(name: string): [string, string][] {
  const text = readFileSync(join(packageRoot, 'docs', name), 'utf8');
  if (!text.match(REGION)) return [];
  const input = text.replace(REGION, (_, start: string, kind: string, argument: string) => {
    if (!KINDS[kind]) throw new Error(`docs/${name}: nothing generates "${kind}"`);
    return `${start}\n\n${KINDS[kind](argument)}\n\n<!-- end -->`;
  });
  const options = { input, cwd: packageRoot, preferLocal: true, stripFinalNewline: false };
  return [[name, execaSync('biome', ['format', `--stdin-file-path=docs/${name}`], options).stdout]];
}

/** The files under docs/ that are made from the source, wholly or in part, by name. */
export function generatedPages(): Record<string, string> {
  const scenarios = loadCatalogue();
  const reference = readdirSync(join(packageRoot, 'docs/reference')).map((name) => `reference/${name}`);
  return {
    ...Object.fromEntries(reference.flatMap(withRegionsFilled)),
    'reference/catalogue.md': coveragePage(scenarios),
    'reference/versions.md': versionsPage(scenarios),
    'scenario.schema.json': `${JSON.stringify(SCENARIO)}\n`,
    'report.schema.json': `${JSON.stringify(REPORT, null, 2)}\n`,
  };
}
