import type { StepKind } from './step.ts';

export const peer: StepKind<'peer'> = {
  async take({ wiring, settler }, peers) {
    for (const [name, next] of Object.entries(peers)) await wiring.setPeer(wiring.cable(name), next ?? undefined);
    settler.timers.peersReplaced(Object.keys(peers).filter((name) => peers[name]));
  },
  describe: (peers) => Object.keys(peers).join(', '),
};
