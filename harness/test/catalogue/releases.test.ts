/** @module-tag slow */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../../bench/catalogue/catalogue.ts';
import { Run } from '../../run/cases.ts';
import { details, isBad } from '../../run/report/text.ts';
import { runCase } from '../../run/run-case.ts';
import { findScenarios, isScenarioFile } from '../../scenario/find.ts';
import { folder } from '../support.ts';

/** The commit of each release, oldest first. */
const RELEASES = ['d8b8d1fd60d572c548644256f3621644d11265be', '62642af72c1351fb9020df7c5c263f9d46a5da3f'];

async function catalogueOf(commit) {
  const { failed } = await execa('git', ['cat-file', '-e', `${commit}^{commit}`], { reject: false });
  if (failed) throw new Error(`this clone lacks the release ${commit}; if it is shallow, run: git fetch --unshallow`);
  const root = folder();
  await execa('git', ['archive', commit, 'scenarios']).pipe('tar', ['-x', '-C', root]);
  return join(root, 'scenarios');
}

/** The bytes of a scenario, and of every file in its folder that it could name. */
function contentOf(file) {
  const beside = readdirSync(dirname(file), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !isScenarioFile(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));
  return [file, ...beside.sort()].map((path) => [relative(dirname(file), path), readFileSync(path, 'base64')]).join();
}

test.each(RELEASES)('the catalogue of the release %s still loads and passes', { timeout: 0 }, async (commit) => {
  const later = await Promise.all(RELEASES.slice(RELEASES.indexOf(commit) + 1).map(catalogueOf));
  const runElsewhere = new Set(findScenarios([CATALOGUE, ...later]).map(contentOf));
  const [run, root] = [new Run({ systemd: 257 }), await catalogueOf(commit)];
  const cases = findScenarios([root]).flatMap((file) => run.load(file));
  expect(cases.length).toBeGreaterThan(50);
  for (const each of cases.filter(({ scenario }) => !runElsewhere.has(contentOf(scenario.source.file)))) {
    const result = await runCase(run, each);
    expect.soft(isBad(result), `${relative(root, result.file)}\n${details(result)}`).toBe(false);
  }
});
