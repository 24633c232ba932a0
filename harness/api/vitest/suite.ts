import { resolve } from 'node:path';
import { test } from 'vitest';
import { asError, blankResult, Run } from '../../run/cases.ts';
import { readConfig, withConfig } from '../../run/config-file.ts';
import type { RunOptions } from '../../run/options.ts';
import { circumstances, details, imageLabel, isBad } from '../../run/report/text.ts';
import type { Result } from '../../run/result.ts';
import { runCase } from '../../run/run-case.ts';
import { sweep } from '../../sandbox/remove-leftovers.ts';

/** Its stack is the scenario's line, which is where vitest and its reporters then point. */
function errorFor(result: Result): Error {
  const error = new Error(`${circumstances(result)}\n${details(result)}`.trim());
  error.stack = `Error: ${error.message}\n    at ${resolve(result.file)}:${result.line}:1`;
  return error;
}

let swept: Promise<void> | undefined;

/** Registers the tests of one scenario file. */
export function defineScenario(file: string, options: RunOptions, root: string): void {
  try {
    const run = new Run(withConfig(readConfig(undefined, root), options as object));
    for (const each of run.load(file)) {
      const label = [imageLabel({ image: each.image.name, systemd: each.image.version }), each.renderer]
        .filter(Boolean)
        .join(' · ');
      // Each settling has its own time-out, and the first run may build an image.
      test(`${each.scenario.name} [${label}]`, { timeout: 0 }, async ({ skip, task }) => {
        swept ??= sweep();
        await swept;
        const result = await runCase(run, each);
        Object.assign(task.meta, { netproof: result });
        if (result.status === 'skipped') skip(result.reason);
        if (isBad(result)) throw errorFor(result);
      });
    }
  } catch (error) {
    test(file, () => Promise.reject(errorFor(asError(blankResult(file, file), error))));
  }
}
