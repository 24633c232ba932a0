import { expect, test } from 'vitest';
import { checkPrintedLines } from '../../../bench/catalogue/printed.ts';
import { runAsTest, titleOf } from '../../api/vitest/suite.ts';
import { SLOW } from '../slow.ts';
import { casesOf } from './cases.ts';

async function runAndCheckPrintedLines(run, each, context) {
  const printed = {};
  const inspect = async (machine) =>
    Object.assign(printed, await checkPrintedLines({ machine, settled: await machine.settle() }));
  await runAsTest(run, each, context, { allTables: true, inspect });
  expect(printed.disagreements).toEqual([]);
  expect(printed.lines).toBeGreaterThan(10);
}

/** Each case boots once, whatever looks at it. */
export function defineCases(file) {
  for (const { run, each, slow, printed } of casesOf(file)) {
    const { backend } = run.options;
    const title = [titleOf(each), backend && `in a ${backend}`, printed && 'and each printed line matches its JSON'];
    test(title.filter(Boolean).join(' '), { timeout: 0, ...(slow && SLOW) }, (context) =>
      (printed ? runAndCheckPrintedLines : runAsTest)(run, each, context),
    );
  }
}
