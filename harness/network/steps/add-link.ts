import type { StepKind } from './step.ts';

export const addLink: StepKind<'add-link'> = {
  async take(machine, nics) {
    if (nics.some(({ kind }) => kind === 'virtio'))
      await machine.options.require([{ what: 'hardware', because: 'nic: virtio' }]);
    await machine.wiring.plug(nics, false);
    // The cables start unplugged, so that networkd sees no carrier until their peers are ready.
    await machine.channel.must('add the links', [...machine.addNics(nics, false), machine.awaitUdev(nics)]);
    await machine.wiring.connect(nics);
    machine.settler.timers.peersReplaced(
      nics
        .filter(({ name }) => machine.wiring.neighboursOf(machine.wiring.cable(name)).length > 0)
        .map(({ name }) => name),
    );
  },
  describe: (nics) => nics.map(({ name }) => name).join(', '),
};
