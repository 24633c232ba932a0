import { expect, test } from 'vitest';
import { loadScenario } from '../../harness/scenario/load.ts';
import { allChecks, valuesOfSteps } from '../../harness/scenario/scenario.ts';
import { unique } from '../../harness/support/text.ts';
import { inScope } from '../../harness/support/version-ranges.ts';
import { scenarioFile } from '../../harness/test/support.ts';
import { idOf, loadCatalogue } from './catalogue.ts';
import { VERSIONS as MATRIX } from './versions.ts';

const VERSIONS = Array.from({ length: 24 }, (_, index) => 247 + index);

const covers = (scopes, version) => scopes.some(({ systemd }) => inScope({ systemd }, { systemd: version }));

/** The runs of versions that are in none of the scopes, and have an older and a newer version that is. */
function holesIn(scopes) {
  const covered = VERSIONS.filter((version) => covers(scopes, version));
  return covered
    .slice(1)
    .map((next, index) => VERSIONS.filter((version) => version > covered[index] && version < next))
    .filter((hole) => hole.length > 0);
}

/** What is wrong with a scenario's ranges, as far as can be told without running it. */
function gapsOf(scenario) {
  const gaps = [];
  const report = (what, versions) => versions.length > 0 && gaps.push(`${what} ${versions.join(', ')}`);
  const leftOutOf = (scopes) => VERSIONS.filter((version) => covers([scenario], version) && !covers(scopes, version));

  report('it is not run on', holesIn([scenario]).flat());
  for (const checks of [scenario.checks, ...valuesOfSteps(scenario, 'expect')]) {
    if (checks.length === 0) continue;
    report('an expect checks nothing on', leftOutOf(checks));
    // One range adds to what all versions do. Several tell versions apart, and so must speak of each.
    const ranged = checks.filter(({ systemd }) => systemd);
    const splits = unique(ranged.map(({ systemd }) => systemd)).length > 1;
    report('no block with a range is for', splits ? leftOutOf(ranged) : holesIn(ranged).flat());
  }
  // A bug can be mended and come back, but only a run shows that it was ever gone.
  const unproven = holesIn(scenario.knownFailures.filter(({ renderer }) => !renderer)).filter(
    (hole) => !hole.some((version) => MATRIX.includes(version)),
  );
  report('the known failures skip', unproven.flat());
  // What truly holds for one version alone is written ">=257 <258".
  const ranges = [scenario, ...allChecks(scenario), ...scenario.knownFailures].map(({ systemd }) => systemd ?? '');
  const named = ranges.flatMap((range) => range.split('||').map(Number));
  report(
    'a range names only the image',
    MATRIX.filter((version) => named.includes(version)),
  );
  return gaps;
}

test('the ranges of the catalogue leave out no version from 247 to 270', () => {
  const gaps = loadCatalogue().flatMap((scenario) => gapsOf(scenario).map((gap) => `${idOf(scenario)}: ${gap}`));
  expect(gaps).toEqual([]);
});

const ALWAYS = '{ links: [eth0] }';
const block = (range) => `{ systemd: "${range}", links: [eth0] }`;
const known = (...ranges) =>
  `expect: ${ALWAYS}\nknown-failure: [${ranges.map((range) => `{ systemd: "${range}", reason: a bug }`)}]`;

test.each([
  [`expect: [${block('<250')}, ${block('>=250')}]`, []],
  [`expect: [${ALWAYS}, ${block('>=251')}]`, []],
  [`systemd: ">=249"\nexpect: [${block('>=249 <251')}, ${block('>=251')}]`, []],
  [known('<250', '>=255'), []],
  [`systemd: "<250 || >=252"\nexpect: ${ALWAYS}`, ['it is not run on 250, 251']],
  [`expect: ${ALWAYS}\nsteps: [{ expect: ${block('>=249')} }]`, ['an expect checks nothing on 247, 248']],
  [`expect: [${ALWAYS}, ${block('<250')}, ${block('>=252')}]`, ['no block with a range is for 250, 251']],
  [`expect: [${ALWAYS}, ${block('<250')}, ${block('>=250 <270')}]`, ['no block with a range is for 270']],
  [`expect: [${ALWAYS}, ${block('<253 || >=254')}]`, ['no block with a range is for 253']],
  [known('<253', '>=254'), ['the known failures skip 253']],
  [known('252'), ['a range names only the image 252']],
])('%j has the gaps %j', (text, gaps) => {
  expect(gapsOf(loadScenario(scenarioFile(text)))).toEqual(gaps);
});
