import type { StepKind } from './step.ts';

export const peer: StepKind<'peer'> = {
  async take({ wiring, settler }, peers) {
    for (const [name, next] of Object.entries(peers)) await wiring.setPeer(name, next ?? undefined);
    const served = [...wiring.cables.values()].filter((cable) =>
      wiring.neighboursOf(cable).some(({ name }) => peers[name]),
    );
    settler.timers.peersReplaced(served.map(({ nic }) => nic.name));
  },
  describe: (peers) => Object.keys(peers).join(', '),
};
