import { InputError } from '../../support/errors.ts';
import type { Machine } from '../machine/machine.ts';
import { takeStepOrRefuse } from './registry.ts';

/** Takes the steps of `before`. They only set the scene, so one that fails is bad input and no verdict. */
export async function takeStepsBefore(machine: Machine): Promise<void> {
  for (const step of machine.scenario.before) {
    if (step.kind === 'expect') continue;
    await takeStepOrRefuse(machine, step);
    const fatal = (await machine.settle()).problems.find((problem) => problem.fatal);
    if (fatal) throw new InputError(fatal.text, step.place);
  }
}
