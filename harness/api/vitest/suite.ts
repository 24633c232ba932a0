import { resolve } from 'node:path';
import { type TestContext, test } from 'vitest';
import { asError, blankResult, type Case, Run } from '../../run/cases.ts';
import { readConfig, withConfig } from '../../run/config-file.ts';
import type { RunOptions } from '../../run/options.ts';
import { circumstances, details, imageLabel, isBad } from '../../run/report/text.ts';
import type { Result } from '../../run/result.ts';
import { type CaseOptions, runCase } from '../../run/run-case.ts';
import { sweep } from '../../sandbox/remove-leftovers.ts';

/** Its stack is the scenario's line, which is where vitest and its reporters then point. */
function errorFor(result: Result): Error {
  const error = new Error(`${circumstances(result)}\n${details(result)}`.trim());
  error.stack = `Error: ${error.message}\n    at ${resolve(result.file)}:${result.line}:1`;
  return error;
}

let swept: Promise<void> | undefined;

export function titleOf({ scenario, image, renderer }: Case): string {
  const label = [imageLabel({ image: image.name, systemd: image.version }), renderer].filter(Boolean).join(' · ');
  return `${scenario.name} [${label}]`;
}

/** Runs a case, and lets the test pass, fail or be skipped with it. */
export async function runAsTest(
  run: Run,
  each: Case,
  { skip, task }: TestContext,
  options?: CaseOptions,
): Promise<void> {
  swept ??= sweep();
  await swept;
  const result = await runCase(run, each, options);
  Object.assign(task.meta, { netproof: result });
  if (result.status === 'skipped') skip(result.reason);
  if (isBad(result)) throw errorFor(result);
}

/** Registers the tests of one scenario file. */
export function defineScenario(file: string, options: RunOptions, root: string): void {
  try {
    const run = new Run(withConfig(readConfig(undefined, root), options as object));
    // Each settling has its own time-out, and the first run may build an image.
    for (const each of run.load(file)) test(titleOf(each), { timeout: 0 }, (context) => runAsTest(run, each, context));
  } catch (error) {
    test(file, () => Promise.reject(errorFor(asError(blankResult(file, file), error))));
  }
}
