import { quote } from '../../text.ts';
import { mentionsOf } from '../mentions.ts';
import { mustRun, StepFailed, type StepKind } from './step.ts';

export const reconfigure: StepKind<'reconfigure'> = {
  take: (machine, links) =>
    mustRun(machine, `networkctl reconfigure -- ${links.map(quote).join(' ')}`).catch((error) =>
      Promise.reject(
        error instanceof StepFailed ? new StepFailed(error.message, !links.every(mentionsOf(machine))) : error,
      ),
    ),
  describe: (links) => links.join(),
};
