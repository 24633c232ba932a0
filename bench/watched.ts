import type { State } from '../harness/kernel/state.ts';
import type { Case, Run } from '../harness/run/cases.ts';
import type { Result } from '../harness/run/result.ts';
import { runCase } from '../harness/run/run-case.ts';
import type { Check } from '../harness/scenario/expect/check.ts';
import { checksFrom } from '../harness/scenario/expect/registry.ts';
import type { Step } from '../harness/scenario/scenario.ts';

/** A run of netproof's, with the tables that it judged by the number of the last step before them. */
export interface Watched {
  result: Result;
  states: Map<number, State>;
}

/**
 * Runs a case as `netproof run` does, but goes on after an expectation has failed. An expectation that always holds
 * is added beside the others and at the end, and keeps the tables that it is shown.
 */
export async function watch(run: Run, each: Case, applies: (check: Check) => boolean): Promise<Watched> {
  const states = new Map<number, State>();
  const watcher = (step: number): Check[] =>
    checksFrom({ links: ['lo'] }).map((check) => ({
      ...check,
      test(seen) {
        states.set(step, seen.state);
        return check.test(seen);
      },
    }));
  const withWatcher = (checks: Check[], step: number) =>
    checks.some(applies) ? [...checks, ...watcher(step)] : checks;
  const { scenario } = each;
  let last = 0;
  const steps = scenario.steps.map((step, index): Step => {
    if (step.kind === 'expect') return { ...step, value: withWatcher(step.value, last) };
    last = index + 1;
    return step;
  });
  steps.push({ kind: 'expect', value: watcher(last), place: scenario.source.place([]) });
  const watched = { ...scenario, checks: withWatcher(scenario.checks, 0), steps };
  const result = await runCase(
    run,
    { ...each, scenario: watched },
    { evidence: true, keepGoing: true, allTables: true },
  );
  return { result, states };
}
