import type { Check } from '../../scenario/expect/check.ts';
import { allChecks, type Scenario, type Step } from '../../scenario/scenario.ts';

/** Where a repeated check stands, so that its failures can be told from the scenario's. */
export const REPEATED_AT = { file: '<repeated>', line: 1 };

export const isSameCheck = (a: Check, b: Check): boolean =>
  a.key === b.key && a.text === b.text && a.absent === b.absent && a.peer === b.peer;

/** These change the machine, need others beside them, or speak of one step only. */
const UNREPEATABLE = /^(commands|exactly|declared|refused|order|events|log)$/;

/** Judges a written expectation before each step and on every version too, to learn where else it holds. */
export function withRepeatedCheck(scenario: Scenario, check: Check | undefined): Scenario {
  const own = check && allChecks(scenario).find((each) => isSameCheck(each, check));
  if (!own || own.peer || UNREPEATABLE.test(own.key)) return scenario;
  const value = [{ ...own, systemd: undefined, renderer: undefined, place: REPEATED_AT }];
  const repeated: Step = { kind: 'expect', value, place: REPEATED_AT };
  const steps = scenario.steps.flatMap((step) => (step.kind === 'expect' ? [step] : [repeated, step]));
  return { ...scenario, steps: [...steps, repeated] };
}
