import { codeNamed } from '../config/declare/codes.ts';
import { sweep } from '../sandbox/remove-leftovers.ts';
import { findScenarios } from '../scenario/find.ts';
import { InputError } from '../support/errors.ts';
import { asError, blankResult, type Case, Run } from './cases.ts';
import type { ConductedCase } from './conduct.ts';
import type { RunOptions } from './options.ts';
import { defaultJobs, inParallel } from './pool.ts';
import type { Result } from './result.ts';
import { type CaseOptions, runCase } from './run-case.ts';
import { headStart } from './start-ahead.ts';

export interface Tally {
  done: number;
  total: number;
  /** Those that failed or could not be run. */
  failed: number;
}

export interface SuiteOptions extends RunOptions, Omit<CaseOptions, 'background' | 'inspect' | 'started'> {
  jobs?: number | undefined;
  repeat?: number | undefined;
  /** This shard, from 1, and how many there are. */
  shard?: [index: number, count: number] | undefined;
  /** Only scenarios whose name has this text. */
  filter?: string | undefined;
  /** For reports in text, which then list all that was assumed and not checked. A result always has it all. */
  verbose?: boolean | undefined;
  onResult?(result: Result): void;
  /** Called before the first case, and after each. */
  onProgress?(tally: Tally): void;
}

/** Something to run, which gives its cases or throws. */
export interface Source {
  name: string;
  cases(run: Run): ConductedCase[];
}

/** Every file is read before anything runs, so bad input shows at once. One bad file does not stop the others. */
function plan(run: Run, sources: Source[], { shard = [1, 1], filter }: SuiteOptions): (Case | Result)[] {
  const all = sources.flatMap(({ name, cases }): (Case | Result)[] => {
    try {
      return cases(run).filter(({ scenario }) => scenario.name.toLowerCase().includes(filter?.toLowerCase() ?? ''));
    } catch (error) {
      return [asError(blankResult(name, name), error)];
    }
  });
  if (all.length === 0) throw new InputError(`no scenario has "${filter}" in its name`);
  // Cases are dealt out in turn. That depends on nothing but the files and the options, so shards never overlap.
  const mine = all.filter((_, index) => index % shard[1] === shard[0] - 1);
  return [...mine.filter((item) => 'status' in item), ...mine.filter((item) => !('status' in item))];
}

/** Runs scenario files, or all below folders. */
export const runScenarios = async (paths: string[], options: SuiteOptions = {}): Promise<Result[]> =>
  runAll(
    findScenarios(paths).map((name) => ({ name, cases: (run) => run.load(name) })),
    options,
  );

/** The results are in a fixed order, whatever order they came in. */
export async function runAll(sources: Source[], options: SuiteOptions): Promise<Result[]> {
  for (const name of options.allow ?? []) codeNamed(name);
  const run = new Run(options);
  const jobs = options.jobs ?? defaultJobs();
  await using ahead = headStart(run, jobs);
  const items = plan(run, sources, options);
  const results: Result[] = [];
  const stopping = new Set<Promise<void>>();
  const background = (promise: Promise<void>) => {
    stopping.add(promise);
    promise.then(
      () => stopping.delete(promise),
      () => undefined,
    );
  };
  background(sweep());
  const repeated = items.flatMap((item) => Array<typeof item>('status' in item ? 1 : (options.repeat ?? 1)).fill(item));
  let tally: Tally = { done: 0, total: repeated.length, failed: 0 };
  options.onProgress?.(tally);
  await inParallel(repeated, jobs, async (item, index) => {
    const next = repeated[index + jobs];
    const started = () => next && !('status' in next) && ahead.expect(next.image);
    const result = 'status' in item ? item : await runCase(run, item, { ...options, background, started });
    results[index] = result;
    options.onResult?.(result);
    tally = { ...tally, done: tally.done + 1, failed: tally.failed + Number(result.exitCode !== 0) };
    options.onProgress?.(tally);
  });
  await Promise.allSettled(stopping);
  return results;
}
