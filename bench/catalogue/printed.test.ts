import { expect, test } from 'vitest';
import { Run } from '../../harness/run/cases.ts';
import { longWaitOf } from '../../harness/run/long-waits.ts';
import { VERSIONS } from '../../harness/test/support.ts';
import { idOf, loadCatalogue } from './catalogue.ts';
import { checkPrintedLines } from './printed.ts';

// The versions take turns.
const cases = loadCatalogue()
  .filter((scenario) => !scenario.render && !longWaitOf(scenario))
  .map((scenario, index) => ({ id: idOf(scenario), scenario, systemd: VERSIONS[index % VERSIONS.length] }));

test.concurrent.for(cases)(
  'every line printed in $id on $systemd matches its own JSON',
  async ({ scenario, systemd }) => {
    const run = new Run({ systemd });
    const { lines, disagreements } = await checkPrintedLines(run, run.cases(scenario)[0]);
    expect(disagreements).toEqual([]);
    expect(lines).toBeGreaterThan(10);
  },
);
