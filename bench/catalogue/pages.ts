import { reportJsonSchema } from '../../harness/run/report/json-schema.ts';
import { jsonSchema } from '../../harness/scenario/schema.ts';
import { loadCatalogue } from './catalogue.ts';
import { coveragePage } from './coverage.ts';
import { versionsPage } from './versions.ts';

/** The files under docs/ that are made from the source, by name. */
export function generatedPages(): Record<string, string> {
  const scenarios = loadCatalogue();
  return {
    'catalogue.md': coveragePage(scenarios),
    'versions.md': versionsPage(scenarios),
    'scenario.schema.json': `${JSON.stringify(jsonSchema())}\n`,
    'report.schema.json': `${JSON.stringify(reportJsonSchema(), null, 2)}\n`,
  };
}
