import type { Actions, Step } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import type { Machine } from '../machine/machine.ts';
import { addLink } from './add-link.ts';
import { apply } from './apply.ts';
import { carrier } from './carrier.ts';
import { reboot, reload, restart, start, stop } from './daemon.ts';
import { add, remove } from './entries.ts';
import { files } from './files.ts';
import { link } from './link.ts';
import { peer } from './peer.ts';
import { reconfigure } from './reconfigure.ts';
import { removeLink } from './remove-link.ts';
import { rename } from './rename.ts';
import { renew } from './renew.ts';
import { run } from './run.ts';
import { StepFailed, type StepKind } from './step.ts';
import { upgrade } from './upgrade.ts';
import { wait } from './wait.ts';

export { StepFailed } from './step.ts';

type Doing = Exclude<keyof Actions, 'expect'>;

export const STEPS: { [Kind in Doing]: StepKind<Kind> } = {
  reload,
  reconfigure,
  restart,
  stop,
  start,
  reboot,
  upgrade,
  files,
  apply,
  link,
  carrier,
  'add-link': addLink,
  'remove-link': removeLink,
  rename,
  renew,
  add,
  delete: remove,
  peer,
  run,
  wait,
};

/** A step that does something, wherever it is written. */
export type Action = { [Kind in Doing]: { kind: Kind; value: Actions[Kind] } }[Doing];

const kindOf = (step: Action): StepKind<Doing> => STEPS[step.kind];

/** Takes a step. The caller settles afterwards. */
export async function takeStep(machine: Machine, step: Action): Promise<void> {
  machine.beginStep(step.kind);
  await kindOf(step).take(machine, step.value);
}

/** The same where nothing is judged, so that a step which fails is bad input. */
export const takeStepOrRefuse = (machine: Machine, step: Action & Pick<Step, 'place'>): Promise<void> =>
  takeStep(machine, step).catch((error) =>
    Promise.reject(error instanceof StepFailed ? new InputError(error.message, step.place) : error),
  );

/** A step in a few words. */
export const describeStep = (step: Action): string =>
  `${step.kind} ${kindOf(step).describe?.(step.value) ?? ''}`.trim();
