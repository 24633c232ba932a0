import { exitCodeOfAll, type Result } from '../result.ts';
import type { Report } from './json-schema.ts';
import { isBad, repeatsOf, summary } from './text.ts';

/** The same data, with nothing in it that a CI runner would take for a command. */
export const jsonText = (data: unknown): string => JSON.stringify(data, null, 2).replace(/#(?=#\[)/g, '\\u0023');

export function json(results: Result[]): string {
  const rates = repeatsOf(results).flatMap((runs) => {
    const { file, image, renderer } = runs[0] as Result;
    return runs.length > 1
      ? [{ file, image, renderer: renderer?.name, runs: runs.length, failed: runs.filter(isBad).length }]
      : [];
  });
  const report: Report = {
    format: 1,
    exitCode: exitCodeOfAll(results),
    summary: summary(results),
    results: results.map(({ evidence: _, ...result }) => result),
    rates,
  };
  return `${jsonText(report)}\n`;
}
