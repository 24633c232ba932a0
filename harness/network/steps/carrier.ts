import { describePairs, type StepKind } from './step.ts';

export const carrier: StepKind<'carrier'> = {
  async take({ wiring }, links) {
    for (const [name, plugged] of Object.entries(links)) await wiring.setCarrier(wiring.cable(name), plugged);
  },
  describe: describePairs,
};
