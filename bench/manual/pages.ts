import { reportJsonSchema } from '../../harness/run/report/json-schema.ts';
import { jsonSchema } from '../../harness/scenario/schema.ts';
import { loadCatalogue } from '../catalogue/catalogue.ts';
import { coveragePage } from '../catalogue/coverage.ts';
import { versionsPage } from '../catalogue/versions.ts';

/** The files under docs/ that are made from the source, by name. */
export function generatedPages(): Record<string, string> {
  const scenarios = loadCatalogue();
  return {
    'reference/catalogue.md': coveragePage(scenarios),
    'reference/versions.md': versionsPage(scenarios),
    'scenario.schema.json': `${JSON.stringify(jsonSchema())}\n`,
    'report.schema.json': `${JSON.stringify(reportJsonSchema(), null, 2)}\n`,
  };
}
