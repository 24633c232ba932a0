import { linkNamed } from '../../kernel/state.ts';
import { differences, factOf } from '../../network/compare/differences.ts';
import { type Reading, readMachine } from '../../network/compare/reading.ts';
import type { Action } from '../../network/steps/registry.ts';
import { StepFailed, takeStep } from '../../network/steps/registry.ts';
import { review } from '../../run/verdict.ts';
import { checksFrom } from '../../scenario/expect/registry.ts';
import { unique } from '../../support/text.ts';
import { isFinal, type Moment } from './running.ts';

/** Something that is amiss after a change. */
export interface Amiss {
  /** The text of its check, its problem or its fact. */
  text: string;
  link: string | undefined;
}

/** The texts of all that is still amiss after these steps, unless they could not be taken. */
async function amissAfter({ machine }: Moment, steps: Action[], fresh: Reading): Promise<Set<string> | undefined> {
  try {
    for (const step of steps) await takeStep(machine, step);
  } catch (error) {
    if (error instanceof StepFailed) return undefined;
    throw error;
  }
  const settled = await machine.settle();
  if (!isFinal(settled)) return undefined;
  const { outcomes, problems } = await review(machine, settled, checksFrom({ declared: true }));
  return new Set([
    ...outcomes.flatMap(({ passed, check }) => (passed ? [] : check.text)),
    ...problems.map(({ text }) => text),
    ...differences(await readMachine(machine, settled), fresh).map((each) => factOf(each).line),
  ]);
}

/**
 * Tries on the changed machine what an administrator would, short of a reboot: a restart of networkd, and then one
 * with the netdevs concerned deleted first. It tells of each thing what it takes.
 */
export async function remediesFor(changed: Moment, all: Amiss[], fresh: Reading): Promise<Map<string, string>> {
  const restart: Action = { kind: 'restart', value: true };
  const afterRestart = await amissAfter(changed, [restart], fresh);
  const isLeft = ({ text }: Amiss) => afterRestart?.has(text) ?? true;
  const isNetdev = (name: string | undefined): name is string => {
    const link = linkNamed(changed.reading.state, name);
    return (
      link?.kind !== undefined &&
      ![...changed.machine.wiring.cables.values()].some(({ ifindex }) => ifindex === link.ifindex)
    );
  };
  const netdevs = unique(
    all
      .filter(isLeft)
      .map(({ link }) => link)
      .filter(isNetdev),
  );
  // A netdev may go with another, as a VLAN does with its parent.
  const deleting = netdevs.map((name): Action => ({ kind: 'delete', value: { links: [name] } }));
  for (const step of afterRestart ? deleting : [])
    await takeStep(changed.machine, step).catch((error) => error instanceof StepFailed || Promise.reject(error));
  const afterDeleting = afterRestart && netdevs[0] ? await amissAfter(changed, [restart], fresh) : undefined;
  const remedyOf = (each: Amiss) => {
    if (!isLeft(each)) return 'it takes a restart of networkd';
    const helps = isNetdev(each.link) && afterDeleting && !afterDeleting.has(each.text);
    return `a restart of networkd does not help; it takes a reboot${helps ? `, or deleting ${each.link} before the restart` : ''}`;
  };
  return new Map(all.map((each) => [each.text, remedyOf(each)]));
}
