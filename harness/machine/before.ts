import { InputError } from '../errors.ts';
import type { Machine } from './machine.ts';
import { StepFailed, takeStep } from './steps/steps.ts';

/** Takes the steps of `before`. They only set the scene, so one that fails is bad input and no verdict. */
export async function setTheScene(machine: Machine): Promise<void> {
  for (const step of machine.scenario.before) {
    if (step.kind === 'expect') continue;
    await takeStep(machine, step).catch((error) =>
      Promise.reject(error instanceof StepFailed ? new InputError(error.message, step.place) : error),
    );
    const fatal = (await machine.settle()).problems.find((problem) => problem.fatal);
    if (fatal) throw new InputError(fatal.text, step.place);
  }
}
