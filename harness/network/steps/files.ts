import { shortName } from '../../kernel/networkd/paths.ts';
import type { StepKind } from './step.ts';

export const files: StepKind<'files'> = {
  take: (machine, changes) => machine.channel.must('write the files', machine.changeFiles(changes)),
  describe: (changes) => [...changes.keys()].map(shortName).join(', '),
};
