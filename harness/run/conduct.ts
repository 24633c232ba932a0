import { type Reading, readMachine } from '../network/compare/reading.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Need } from '../sandbox/sandbox.ts';
import type { Target } from '../support/version-ranges.ts';
import type { Case, Run } from './cases.ts';
import { type Placement, type Rendered, start } from './prepare.ts';
import type { Result } from './result.ts';
import { runSteps, type StepsOptions, type StepsOutcome } from './run-steps.ts';

/** A case whose machine has started. */
export interface Trial {
  run: Run;
  rendered: Rendered;
  placement: Placement;
  machine: Machine;
  target: Target;
  options: Pick<StepsOptions, 'keepGoing' | 'allow'>;
  /** As far as it is known. */
  result: Result;
}

/** `amend` has the last word on the result, before that gets its status. */
export type Judged = StepsOutcome & { amend?(result: Result): Promise<void> };

/** How a command has its cases judged, where that takes more than the scenario's own steps. */
export interface Conduct {
  /** It pulls cables that the scenario does not. */
  pullsCables?: boolean;
  allTables?: boolean;
  /** What the further machines that it starts need of their sandboxes. It is asked once, before anything else. */
  needs?(run: Run, result: Result): Promise<Need[]>;
  judge(trial: Trial): Promise<Judged>;
}

export interface ConductedCase extends Case {
  conduct?: Conduct | undefined;
}

/** A machine that has settled, and what it has. */
export interface Booted {
  machine: Machine;
  reading: Reading;
}

/** A case's machine once more, at the end of its steps. The cables of `unplugged` are out from the start. */
export async function bootAgain(trial: Trial, unplugged: string[] = []): Promise<Booted & AsyncDisposable> {
  const { run, rendered, placement, target, machine: first } = trial;
  const { tables, openEnded } = first.options;
  const nics = rendered.scenario.nics.map((nic) => (unplugged.includes(nic.name) ? { ...nic, carrier: false } : nic));
  const machine = await start(
    run,
    { ...rendered, scenario: { ...rendered.scenario, nics } },
    placement,
    tables,
    openEnded,
  );
  try {
    const { settled } = await runSteps(machine, target, { stepsOnly: true, goesOn: true });
    return { machine, reading: await readMachine(machine, settled), [Symbol.asyncDispose]: () => machine.stop() };
  } catch (error) {
    await machine.stop();
    throw error;
  }
}
