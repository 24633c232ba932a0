import { type InputOptions, readMachineInput } from '../../config/machine-input.ts';
import { SAME_IMAGE } from '../../config/render/render.ts';
import type { Json } from '../../kernel/grammar.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import { Run } from '../../run/cases.ts';
import type { RunOptions } from '../../run/options.ts';
import { defaultJobs } from '../../run/pool.ts';
import { textOf } from '../../scenario/files.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { lines } from '../../support/text.ts';
import { differenceGoal } from './difference-goal.ts';
import { draftText, firstDraft } from './draft.ts';
import { DraftRunner, orNothing } from './draft-runner.ts';
import { failureGoal } from './failure-goal.ts';
import type { Confirmed, Goal } from './goal.ts';
import { runPasses } from './run-passes.ts';
import { refuseToReplace, save } from './save.ts';

export interface ShrinkOptions extends RunOptions, InputOptions {
  jobs?: number | undefined;
  /** How many of a scenario's steps to start from. Default: all. */
  steps?: number | undefined;
  /** Where to write the scenario, and whether that may replace a file. */
  save?: string | undefined;
  force?: boolean | undefined;
  /** Ends the search. The smallest input so far is then confirmed and returned. */
  signal?: AbortSignal | undefined;
  /** Called once it is known what has to remain. */
  onStart?(goal: Pick<Goal, 'kind' | 'text' | 'others'>): void;
  onProgress?(progress: { pass: string; tries: number; lines: number }): void;
}

export interface Shrunk extends Omit<Confirmed, 'spec'>, Pick<Goal, 'kind' | 'others'> {
  /** The small input by file name: networkd's files and a renderer's input, or one scenario if one was given. */
  files: Record<string, string>;
  /** For plain configuration, the NICs and servers that it still needs, as YAML. Nothing means a bare eth0. */
  links: string | undefined;
  /** The text of a scenario that has been seen to fail twice, if one could be written. */
  scenario: string | undefined;
  /** The options that it needs to do the same. */
  flags: string[];
  /** The lines of the input before and after, without blank ones. */
  before: number;
  after: number;
  tries: number;
  /** False if the signal ended the search. */
  finished: boolean;
  assumed: string[];
  warnings: string[];
}

function filesOf(runner: DraftRunner, spec: Json): Record<string, string> {
  const { files, render, source } = runner.read(spec);
  if (!runner.isPlain) return { [source.file]: source.text };
  return Object.fromEntries([
    ...[...files].map(([path, file]) => [shortName(path), textOf(file)]),
    ...(render?.inputs ?? []).map(({ origin, text }) => [origin.file, text]),
  ]);
}

/** A scenario says itself whose renderer it needs, unless each version is to have its own. */
function withRenderer({ run }: DraftRunner, spec: Json, { render }: Scenario): { spec: Json; flags: string[] } {
  const image = run.options.rendererImage ?? (run.images.length > 1 ? SAME_IMAGE : undefined);
  if (!spec.render || render?.image || !image) return { spec, flags: [] };
  if (image === SAME_IMAGE) return { spec, flags: ['--renderer-image', image] };
  return { spec: { ...spec, render: { ...spec.render, image } }, flags: [] };
}

/** The smallest stage that does the same when it is run again. One that held only by chance is passed over. */
async function smallestSteady(goal: Goal, stages: Json[], signal?: AbortSignal): Promise<[Json, Confirmed]> {
  for (const spec of stages.toReversed()) {
    const wasStopped = signal?.aborted;
    const attempt = () => orNothing(goal.confirm(spec));
    // Ctrl-C reaches the sandboxes too, so a run that it cut short is made again.
    const confirmed = (await attempt()) ?? (signal?.aborted === wasStopped ? undefined : await attempt());
    if (confirmed) return [spec, confirmed];
  }
  throw new InputError(`this ${goal.kind} does not come every time, so it cannot be shrunk: ${goal.text}`);
}

/** Finds the smallest input that still has the same failure, or the same difference between versions. */
export async function shrink(paths: string[], options: ShrinkOptions = {}): Promise<Shrunk> {
  if (paths.length === 0) throw new InputError('name the configuration to shrink');
  const machineInput = readMachineInput(paths, options);
  if (options.save) refuseToReplace(options.save, paths, machineInput.scenario, options.force ?? false);
  const runner = new DraftRunner(new Run(options), machineInput, options.jobs ?? defaultJobs());
  const draft = firstDraft(machineInput, options.steps);
  const goal = (await failureGoal(runner, draft)) ?? (await differenceGoal(runner, draft));
  if (!goal) {
    const names = runner.images.map(({ name }) => name);
    const rest = names.length > 1 ? ', and they do not differ' : '; to compare versions, name several with --systemd';
    throw new InputError(`there is nothing to shrink: nothing fails steadily on ${names.join(', ')}${rest}`);
  }
  options.onStart?.(goal);
  const sizeOf = (spec: Json) => Object.values(filesOf(runner, spec)).flatMap(lines).length;
  const before = sizeOf(draft);
  let [tries, least] = [0, before];
  const stages = await runPasses(goal.start, {
    holds: async (spec) => (await orNothing(goal.holds(spec))) ?? false,
    jobs: runner.jobs,
    signal: options.signal,
    onTry(pass, held) {
      if (held) least = Math.min(least, sizeOf(held));
      tries++;
      options.onProgress?.({ pass, tries, lines: least });
    },
  });
  const finished = !options.signal?.aborted;
  const [small, { spec, ...confirmed }] = await smallestSteady(goal, stages, options.signal);
  const { spec: saved, flags } = withRenderer(runner, spec ?? small, machineInput.scenario);
  const scenario = spec && draftText(saved);
  const links = draftText({ links: small.links });
  return {
    ...confirmed,
    kind: goal.kind,
    others: goal.others,
    files: filesOf(runner, small),
    links: runner.isPlain && links !== draftText({}) ? links : undefined,
    scenario,
    flags: ['--systemd', runner.images.map(({ name }) => name).join(), ...flags],
    before,
    after: sizeOf(small),
    tries,
    finished,
    assumed: machineInput.assumed,
    warnings: options.save && scenario ? save(saved, options.save, options.force ?? false) : [],
  };
}
