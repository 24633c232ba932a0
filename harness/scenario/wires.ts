import { InputError } from '../support/errors.ts';
import { didYouMean, unique } from '../support/text.ts';
import { allNics, type Scenario, wireOf } from './scenario.ts';

/** Refuses a host that could hear nobody, since all would be absent there for the wrong reason. */
export function checkWires(scenario: Scenario): void {
  const { hosts, source } = scenario;
  const nics = allNics(scenario);
  for (const host of hosts) {
    const { name, wires } = host;
    const place = source.place(['hosts', name, 'wires']);
    if (nics.some((nic) => nic.name === name))
      throw new InputError(`${name} is the name of a link, so a host cannot have it`, source.place(['hosts', name]));
    if (wires.length === 0 || wires.length > 32 || unique(wires).length < wires.length)
      throw new InputError('a host has 1 to 32 wires, each named once', place);
    const others = [...nics.map(wireOf), ...hosts.flatMap((each) => (each === host ? [] : each.wires))];
    const lone = wires.find((wire) => !others.includes(wire));
    if (lone) throw new InputError(`nothing else is on the wire "${lone}"${didYouMean(lone, others)}`, place);
  }
}
