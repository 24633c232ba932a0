import { inParallel } from '../../../run/pool.ts';
import { inputGenerator } from '../generate.ts';
import type { FuzzOptions, FuzzReport } from '../options.ts';
import { readFindings } from '../saved-bugs.ts';
import type { FuzzSetup } from '../triage.ts';
import { historyOf } from './history.ts';
import { Kinds, MARK } from './kinds.ts';

/** Takes a generated machine through edits and disturbances, and holds its end against a fresh boot. */
export async function tryHistories(
  setup: FuzzSetup,
  numbers: Iterable<number>,
  report: FuzzReport,
  { onProgress, onFinding }: FuzzOptions,
): Promise<Map<string, number>> {
  const { formats, capabilities, jobs, out, signal } = setup;
  const kinds = new Kinds(setup);
  for (const { file, text } of readFindings(out).filter((each) => each.text.includes(MARK)))
    if (!signal?.aborted) report[(await kinds.recall(file, text)) ? 'known' : 'mended'].push(file);
  onProgress?.(report, 'starting');

  const draw = inputGenerator(formats, capabilities, report.seed);
  // Findings are pursued in the order of their histories, so that the number of jobs does not change them.
  let earlier: Promise<unknown> = Promise.resolve();
  await inParallel(numbers, jobs, async (index) => {
    const [history, before] = [historyOf(draw(index), report.seed, index), earlier];
    const work = (async () => {
      const shapes = await kinds.news(history);
      if (shapes[0]) await before;
      for (const shape of shapes) {
        if (!(await kinds.news(history)).includes(shape)) continue;
        onProgress?.(report, 'shrinking');
        const outcome = await kinds.pursue(history, shape);
        if (outcome === 'unsteady' && !signal?.aborted && !report.unsteady.includes(index)) report.unsteady.push(index);
        if (typeof outcome === 'string') continue;
        report.findings.push(outcome);
        onFinding?.(outcome);
      }
    })();
    earlier = Promise.allSettled([before, work]).then(() => undefined);
    await work;
    report.inputs += Number(!signal?.aborted);
    onProgress?.(report, 'trying');
  });
  return kinds.errors;
}
