import { join, relative } from 'node:path';
import { findScenarios } from '../../harness/scenario/find.ts';
import { loadScenario } from '../../harness/scenario/load.ts';
import type { Scenario } from '../../harness/scenario/scenario.ts';
import { packageRoot } from '../../harness/support/host/paths.ts';

export const CATALOGUE = join(packageRoot, 'scenarios');

export const loadCatalogue = (): Scenario[] => findScenarios([CATALOGUE]).map(loadScenario);

/** Such as `routes/metric`. */
export const idOf = ({ source }: Scenario): string => relative(CATALOGUE, source.file).replace('.scenario.yaml', '');

export const linkTo = (scenario: Scenario): string =>
  `[${idOf(scenario)}](../../scenarios/${idOf(scenario)}.scenario.yaml)`;

export const table = (heads: string[], rows: string[][]): string =>
  [heads, heads.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

export const NOTICE = '`npm run docs` writes this page from the files in `scenarios/`, so do not edit it by hand.';
