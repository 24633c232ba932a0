import { asError, blankResult, type Case, Run } from '../../run/cases.ts';
import type { RunOptions } from '../../run/options.ts';
import { defaultJobs, inParallel } from '../../run/pool.ts';
import type { Result } from '../../run/result.ts';
import { runCase } from '../../run/run-case.ts';
import type { ConfigFile, FileChanges } from '../../scenario/files.ts';
import { findScenarios } from '../../scenario/find.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { settingsOf } from '../../scenario/systemd/lines.ts';
import { placeText } from '../../support/errors.ts';

export interface AuditedLine {
  scenario: string;
  /** As `file:line`. */
  where: string;
  text: string;
}

interface Removal extends Omit<AuditedLine, 'scenario'> {
  apply(): Scenario;
}

/** Blank lines take its place, so that networkd's messages keep their line numbers. */
const blank = (text: string, line: number, count: number) =>
  text
    .split('\n')
    .map((row, index) => (index >= line - 1 && index < line - 1 + count ? '' : row))
    .join('\n');

function removalsIn(files: FileChanges, rebuild: (path: string, file: ConfigFile) => Scenario): Removal[] {
  return [...files].flatMap(([path, file]) => {
    if (!file || file.content === 'mask') return [];
    const text = file.content.toString('latin1');
    return settingsOf(path, file).map(({ key, value, line, lineCount, place }) => ({
      where: placeText(place),
      text: `${key}=${value}`,
      apply: () => rebuild(path, { ...file, content: Buffer.from(blank(text, line, lineCount), 'latin1') }),
    }));
  });
}

/** Each line of a renderer's input that holds a value. */
function inputRemovals(scenario: Scenario): Removal[] {
  const { render } = scenario;
  return (render?.inputs ?? []).flatMap((input, index) =>
    input.text.split('\n').flatMap((row, offset): Removal[] => {
      if (!render || /^\s*(#|$|---|version:)|:\s*$/.test(row)) return [];
      const text = blank(input.text, offset + 1, 1);
      const apply = () => ({
        ...scenario,
        render: { ...render, inputs: render.inputs.with(index, { ...input, text }) },
      });
      const exact = input.origin.file !== scenario.source.file;
      return [{ where: `${input.origin.file}:${exact ? offset + 1 : input.origin.line}`, text: row.trim(), apply }];
    }),
  );
}

const removalsOf = (scenario: Scenario): Removal[] => [
  ...removalsIn(scenario.files, (path, file) => ({ ...scenario, files: new Map(scenario.files).set(path, file) })),
  ...scenario.steps.flatMap((step, index) =>
    step.kind === 'files'
      ? removalsIn(step.value, (path, file) => ({
          ...scenario,
          steps: scenario.steps.with(index, { ...step, value: new Map(step.value).set(path, file) }),
        }))
      : [],
  ),
  ...inputRemovals(scenario),
];

export interface Audit {
  /** How many lines were tried. */
  lines: number;
  /** Those whose removal changed no verdict. */
  unchecked: AuditedLine[];
  /** Runs that failed as the scenario stands, or could not be made. Their scenarios are not audited in full. */
  trouble: Result[];
}

export interface AuditOptions extends RunOptions {
  jobs?: number | undefined;
  onLine?(line: AuditedLine): void;
  /** Called as each stage begins and advances: first the scenarios as they stand, and then their lines. */
  onProgress?(done: number, total: number, stage: 'scenarios' | 'lines'): void;
}

/** Removes each configuration line in turn, and lists those that no expectation misses on any version. */
export async function audit(paths: string[], options: AuditOptions = {}): Promise<Audit> {
  const run = new Run(options);
  const jobs = options.jobs ?? defaultJobs();
  const trouble: Result[] = [];
  const trials: { removal: Removal; cases: Case[]; verdicts: Result[] }[][] = [];
  const workThrough = <T>(
    stage: 'scenarios' | 'lines',
    items: T[],
    work: (item: T, index: number) => Promise<void>,
  ) => {
    let done = 0;
    options.onProgress?.(done, items.length, stage);
    return inParallel(items, jobs, async (item, index) => {
      await work(item, index);
      done++;
      options.onProgress?.(done, items.length, stage);
    });
  };
  await workThrough('scenarios', findScenarios(paths), async (file, index) => {
    try {
      const cases = run.load(file);
      const verdicts: Result[] = [];
      for (const each of cases) verdicts.push(await runCase(run, each));
      trouble.push(...verdicts.filter(({ exitCode }) => exitCode !== 0));
      // Where every run is skipped or known to fail, no line can show its worth.
      if (
        !cases[0] ||
        verdicts.some(({ exitCode }) => exitCode !== 0) ||
        !verdicts.some(({ status }) => status === 'passed')
      )
        return;
      trials[index] = removalsOf(cases[0].scenario).map((removal) => ({ removal, cases, verdicts }));
    } catch (error) {
      trouble.push(asError(blankResult(file, file), error));
    }
  });
  const unchecked: AuditedLine[] = [];
  await workThrough('lines', trials.flat(), async ({ removal, cases, verdicts }, position) => {
    const { source } = (cases[0] as Case).scenario;
    for (const [index, each] of cases.entries()) {
      // Each case of a matrix has the line with its own values, or not at all.
      const own = each.scenario.matrix
        ? removalsOf(each.scenario).find(({ where }) => where === removal.where)
        : removal;
      if (!own) continue;
      const scenario = own.apply();
      const result = await runCase(run, { ...each, scenario });
      if (result.exitCode === 3) trouble.push(result);
      if (result.status !== verdicts[index]?.status) return;
    }
    unchecked[position] = { scenario: source.file, where: removal.where, text: removal.text };
    options.onLine?.(unchecked[position]);
  });
  return { lines: trials.flat().length, unchecked: unchecked.filter(Boolean), trouble };
}
