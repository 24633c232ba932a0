import type { StepKind } from './step.ts';

export const removeLink: StepKind<'remove-link'> = {
  async take({ wiring }, names) {
    for (const name of names) await wiring.remove(wiring.cable(name));
  },
  describe: (names) => names.join(', '),
};
