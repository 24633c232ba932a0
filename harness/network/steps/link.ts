import { quote } from '../../support/text.ts';
import { describePairs, mustRun, type StepKind } from './step.ts';

export const link: StepKind<'link'> = {
  take(machine, links) {
    const commands = Object.entries(links).map(([name, state]) => `ip link set dev ${quote(name)} ${state}`);
    return mustRun(machine, commands.join(' && ') || ':');
  },
  describe: describePairs,
};
