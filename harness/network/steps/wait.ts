import type { StepKind } from './step.ts';

export const wait: StepKind<'wait'> = {
  take: ({ settler }, ms) => settler.wait(ms),
  describe: (ms) => `${ms / 1000}s`,
};
