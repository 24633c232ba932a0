import { quote } from '../../text.ts';
import { mustRun, type StepKind } from './step.ts';

export const reconfigure: StepKind<'reconfigure'> = {
  take: (machine, links) => mustRun(machine, `networkctl reconfigure -- ${links.map(quote).join(' ')}`),
  describe: (links) => links.join(),
};
