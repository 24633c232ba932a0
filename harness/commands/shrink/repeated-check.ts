import type { Check } from '../../scenario/expect/check.ts';
import { allChecks, type Scenario, type Step } from '../../scenario/scenario.ts';

/** Where a witness stands, so that its failures can be told from the scenario's. */
export const WITNESS = { file: '<witness>', line: 1 };

export const isSameCheck = (a: Check, b: Check): boolean =>
  a.key === b.key && a.text === b.text && a.absent === b.absent && a.peer === b.peer;

/** These change the machine, need others beside them, or speak of one step only. */
const UNREPEATABLE = /^(commands|exactly|declared|refused|order|events|log)$/;

/** Judges a written expectation before each step and on every version too, to learn where else it holds. */
export function withWitnesses(scenario: Scenario, check: Check | undefined): Scenario {
  const own = check && allChecks(scenario).find((each) => isSameCheck(each, check));
  if (!own || own.peer || UNREPEATABLE.test(own.key)) return scenario;
  const value = [{ ...own, systemd: undefined, renderer: undefined, place: WITNESS }];
  const witness: Step = { kind: 'expect', value, place: WITNESS };
  const steps = scenario.steps.flatMap((step) => (step.kind === 'expect' ? [step] : [witness, step]));
  return { ...scenario, steps: [...steps, witness] };
}
