import type { Actions } from '../../scenario/scenario.ts';
import { lastLines, quote } from '../../support/text.ts';
import { mentionsOf } from '../machine/known-names.ts';
import type { Machine } from '../machine/machine.ts';

/** A kind of step. The caller settles after it. */
export interface StepKind<Kind extends keyof Actions> {
  take(machine: Machine, value: Actions[Kind]): Promise<unknown>;
  /** What follows the kind's name when a failure names the step. */
  describe?(value: Actions[Kind]): string;
}

/** A step that the system under test would not take. That is a verdict on the scenario, not on this machine. */
export class StepFailed extends Error {
  constructor(
    message: string,
    /** It could not have worked, whatever the network did. */
    readonly mistake = false,
  ) {
    super(message);
  }
}

/** Runs a command that must succeed. It is `ours` unless the scenario wrote it. */
export async function mustRun(machine: Machine, command: string, ours = true): Promise<void> {
  const [{ status, stdout, stderr } = { status: 127, stdout: '', stderr: '' }] = await machine.probeForVerdict(
    [{ command }],
    ours,
  );
  if (status === 0) return;
  const how =
    status === 124 ? `did not end within ${machine.scenario.timeoutMs / 1000} s` : `ended with status ${status}`;
  throw new StepFailed(
    [`${command.trim()} ${how}`, lastLines(`${stdout}\n${stderr}`, 10)].join('\n').trim(),
    status === 127,
  );
}

export const describePairs = (record: object): string =>
  Object.entries(record)
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');

/** A step that is a verb of networkctl. */
export const onLinks = (verb: 'reconfigure' | 'renew'): StepKind<typeof verb> => ({
  take: (machine, links) =>
    mustRun(machine, `networkctl ${verb} -- ${links.map(quote).join(' ')}`).catch((error) =>
      Promise.reject(
        error instanceof StepFailed ? new StepFailed(error.message, !links.every(mentionsOf(machine))) : error,
      ),
    ),
  describe: (links) => links.join(),
});
