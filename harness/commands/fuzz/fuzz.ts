import { randomInt } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { Json } from '../../kernel/grammar.ts';
import { inParallel } from '../../run/pool.ts';
import type { Result } from '../../run/result.ts';
import { sweep } from '../../sandbox/remove-leftovers.ts';
import { parseScenario } from '../../scenario/load.ts';
import { allChecks } from '../../scenario/scenario.ts';
import { MachineError } from '../../support/errors.ts';
import { type GeneratedInput, inputGenerator } from './generate.ts';
import { tryHistories } from './histories/histories.ts';
import { MARK } from './histories/kinds.ts';
import type { FuzzOptions, FuzzReport } from './options.ts';
import { withoutValues } from './oracle.ts';
import { causeOf, firstFailure } from './renderer-oracle.ts';
import { patternsIn, readFindings } from './saved-bugs.ts';
import { setupOf } from './setup.ts';
import { inputOf, type Known, Triage } from './triage.ts';

/** A finding's name has the last words that it was saved for. If it ends in others now, those are news. */
function savedCause(result: Result): string | undefined {
  const cause = causeOf(result);
  return cause && withoutValues(result.name).includes(cause) ? cause : undefined;
}

/** Runs the findings that are there. Only those that still fail count as known. */
export async function recall(triage: Triage, report: FuzzReport): Promise<void> {
  const { run, oracle, renderer, out, jobs, capabilities, signal } = triage.setup;
  const own = readFindings(out)
    .filter(({ text }) => !text.includes(MARK))
    .map((each) => ({ ...each, scenario: parseScenario(each.text, each.file) }))
    .filter(({ scenario: { render } }) => (renderer ? render?.with.includes(renderer) : !render));
  const outcomes: (Known | 'mended')[] = [];
  await inParallel(own, jobs, async ({ file, text, scenario }, index) => {
    if (signal?.aborted) return;
    const [spec, patterns] = [scenario.source.data as Json, patternsIn(text)];
    const known: Known = { symptoms: [], masks: true, patterns, input: inputOf(spec) };
    try {
      const result = await firstFailure(run, text, file, renderer);
      // A line that networkd ignores is known by networkd's words, as a difference between versions is by its own.
      const isLoss = renderer && !allChecks(scenario).some(({ key }) => key === 'log');
      if (!result) outcomes[index] = 'mended';
      else if (isLoss || patterns.length === 0) outcomes[index] = { ...known, cause: savedCause(result) };
      else outcomes[index] = { ...known, ...(await oracle.judge(spec)) };
    } catch (error) {
      // One that needs a VM stays known in a run that does without.
      if (!(error instanceof MachineError) || capabilities.vm) throw error;
      outcomes[index] = known;
    }
  });
  outcomes.forEach((outcome, index) => {
    report[outcome === 'mended' ? 'mended' : 'known'].push(String(own[index]?.file));
    if (outcome !== 'mended') triage.known.push(outcome);
  });
}

/** Generates valid configuration, and saves each new fault that it shows as a short scenario. */
export async function fuzz(options: FuzzOptions): Promise<FuzzReport> {
  const { seed = randomInt(2 ** 31), timeLimit, shard: [shard, shards] = [1, 1], signal } = options;
  const [start, runs] = [performance.now(), options.runs ?? (timeLimit ? Number.POSITIVE_INFINITY : 100)];
  const isOver = () => signal?.aborted || performance.now() - start > (timeLimit ?? Number.POSITIVE_INFINITY);
  await sweep();
  const triage = new Triage(await setupOf(options));
  const { formats, capabilities, jobs } = triage.setup;
  const report: FuzzReport = {
    seed,
    formats,
    inputs: 0,
    findings: [],
    known: [],
    mended: [],
    unsteady: [],
    unchecked: [],
    errors: [],
    ms: 0,
  };
  function* numbers() {
    for (let index = shard - 1; index < runs && !isOver() && !triage.isBlocked; index += shards) yield index;
  }
  const counted = (reasons: Map<string, number>) => [...reasons].map(([reason, inputs]) => ({ reason, inputs }));
  if (options.histories) {
    const errors = counted(await tryHistories(triage.setup, numbers(), report, options));
    return { ...report, errors, ms: Math.round(performance.now() - start) };
  }
  await recall(triage, report);
  options.onProgress?.(report, 'starting');

  const hasNews = async (generated: GeneratedInput) => (await triage.news(triage.clearOfKnown(generated))).length > 0;
  /** One input may have several faults. Each that is found is taken out of it, until the rest is sound. */
  const investigate = async (generated: GeneratedInput, index: number) => {
    for (let more = await hasNews(generated); more; more = !isOver() && (await hasNews(generated))) {
      options.onProgress?.(report, 'shrinking');
      const outcome = await triage.pursue(triage.clearOfKnown(generated));
      if (outcome === 'unsteady') return void report.unsteady.push(index);
      if (outcome === 'known') continue;
      report.findings.push(outcome);
      options.onFinding?.(outcome);
    }
  };

  const draw = inputGenerator(formats, capabilities, seed);
  // Findings are pursued in the order of their inputs, so that the number of jobs does not change them.
  let earlier: Promise<unknown> = Promise.resolve();
  await inParallel(numbers(), jobs, async (index) => {
    const [generated, before] = [draw(index), earlier];
    const isLeft = triage.clearOfKnown(generated).traits.has.length > 0;
    const work = (async () => {
      // An input with nothing left of it takes no time, and signals would go unheard.
      await setImmediate();
      if (!(await hasNews(generated))) return;
      await before;
      await investigate(generated, index);
    })();
    earlier = Promise.allSettled([before, work]).then(() => undefined);
    await work;
    report.inputs += Number(isLeft && !signal?.aborted);
    options.onProgress?.(report, 'trying');
  });
  const [errors, unchecked] = [counted(triage.errors), counted(triage.unchecked)];
  return { ...report, errors, unchecked, blocked: triage.isBlocked, ms: Math.round(performance.now() - start) };
}
