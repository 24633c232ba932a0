import { Declared } from '../../config/declare/declare.ts';
import { type Access, Visited } from '../../config/traffic/kept-hosts.ts';
import { type Reading, readMachine } from '../../network/compare/reading.ts';
import type { Machine } from '../../network/machine/machine.ts';
import type { Settled } from '../../network/settle/settle.ts';
import { takeStep } from '../../network/steps/registry.ts';
import type { Trial } from '../../run/conduct.ts';
import { runSteps, type StepsOutcome } from '../../run/run-steps.ts';
import { isSameFile } from '../../scenario/files.ts';
import { segmentsOf } from '../../scenario/peer-vlans.ts';
import { InputError } from '../../support/errors.ts';
import type { Stages } from '../../support/host/stages.ts';
import { preludeOf, type Sides } from './change.ts';

/** A machine at a moment when it was judged. */
export interface Moment {
  machine: Machine;
  outcome: StepsOutcome;
  reading: Reading;
}

/** What was seen on the machine that the change was made on. */
export interface Changed extends Moment {
  before: Reading;
  /** What the old configuration declared. */
  old: Declared;
  accesses: Access[];
}

export const isFinal = ({ problems }: Settled): boolean => !problems.some(({ fatal }) => fatal);

/**
 * An assumed server has one address for each client, where a real one has a pool. So if a client asks in vain after the
 * change, the servers forget the leases of the clients that have gone.
 */
async function withFreeLeases(machine: Machine, settled: Settled): Promise<Settled> {
  const servers = [...machine.wiring.remotes.values()].flatMap(({ name, peer }) =>
    peer && segmentsOf(peer).some(({ dhcp4, dhcp6 }) => dhcp4 ?? dhcp6) ? [[name, peer] as const] : [],
  );
  if (!settled.anyAsking || !machine.scenario.traffic || servers.length === 0) return settled;
  await takeStep(machine, { kind: 'peer', value: Object.fromEntries(servers) });
  return machine.settle();
}

/** Lets a machine that has started with the old configuration settle, and then makes the change. */
export async function makeChange(
  machine: Machine,
  { target, options }: Trial,
  { old, next }: Sides,
  hosts: string[],
  stages: Stages,
): Promise<Changed> {
  const index = preludeOf(old).length;
  const { settled, failures } = await runSteps(machine, target, { to: index, stepsOnly: true, goesOn: true });
  if (failures[0]) throw new InputError(`there is no running machine to change: ${failures[0].text}`, failures[0]);
  const [declared, before] = [await Declared.of(machine, settled), await readMachine(machine, settled)];
  const visited = hosts[0] ? await Visited.of(machine, settled) : undefined;
  const accesses: Access[] = [];
  for (const host of hosts) accesses.push(await (visited as Visited).accessOf(host));

  stages.at('making the change');
  // A file that stays as it is now has its lines in the new configuration.
  machine.noteFiles(new Map([...next.files].filter(([path, file]) => isSameFile(machine.files.get(path), file))));
  const to = machine.scenario.steps.length - 1;
  const made = await runSteps(machine, target, { from: { index, settled }, to, goesOn: true });
  const judge = async () =>
    runSteps(machine, target, {
      from: { index: to, settled: await withFreeLeases(machine, made.settled) },
      allow: options.allow,
    });
  const outcome = made.failures[0] ? made : await judge();
  return { machine, outcome, reading: await readMachine(machine, outcome.settled), before, old: declared, accesses };
}
