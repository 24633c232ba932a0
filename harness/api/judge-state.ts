import type { State } from '../kernel/state.ts';
import { mentionsOf } from '../network/machine/known-names.ts';
import { needsOf } from '../sandbox/needs.ts';
import { judge, type Mentions, type Outcome } from '../scenario/expect/judge.ts';
import { checksFrom, type ExpectSpec } from '../scenario/expect/registry.ts';
import { withStep } from '../scenario/load.ts';
import { MachineError } from '../support/errors.ts';
import type { LiveScenario } from './live-scenario.ts';
import { hasSameSetup, type Placed } from './same-setup.ts';

/** Where a state was read. */
interface Origin extends Placed {
  mentions: Mentions;
  /** The needs that its sandbox is known to meet. */
  met: string[];
}

/** The matchers get only the state. */
const origins = new WeakMap<State, Origin>();

/** What a matcher may need, and only trying can tell. A matcher cannot wait for that. */
const TO_BE_TRIED = ['program tc', 'program bridge', 'bridge VLANs'];

export async function rememberOrigin(state: State, { machine, scenario, placement }: LiveScenario): Promise<void> {
  const met = [...placement.needs.map(({ what }) => what), ...placement.backend.provides];
  for (const what of TO_BE_TRIED)
    await machine.options.require([{ what, because: 'a matcher' }]).then(
      () => met.push(what),
      (error) => error instanceof MachineError || Promise.reject(error),
    );
  origins.set(state, {
    scenario: { ...scenario, steps: [...scenario.steps] },
    placement,
    mentions: mentionsOf(machine),
    met,
  });
}

/** Refuses a block with which the scenario would have been refused, or would have run in another sandbox. */
function requireFit(origin: Origin, block: ExpectSpec): void {
  const scenario = withStep(origin.scenario, { expect: block });
  const own = needsOf(scenario, origin.placement.image.version);
  const lacking = own.find(({ what }) => !origin.met.includes(what));
  const placement = { ...origin.placement, needs: [...origin.placement.needs, ...own] };
  if (!lacking && hasSameSetup(origin, { scenario, placement })) return;
  const what = lacking ? `a sandbox with ${lacking.what}` : 'a sandbox that is set up for it';
  throw new MachineError(`this needs ${what}; use box.expect(), which moves to one`);
}

/** Judges a block on a state that has been read already, and so without asking the sandbox anything. */
export function judgeState(state: State, block: ExpectSpec): Outcome[] {
  const [checks, origin] = [checksFrom(block), origins.get(state)];
  if (origin) requireFit(origin, block);
  const seen = { state, answer: { status: 0, stdout: '', stderr: '' }, clients: {}, beside: checks };
  return checks.map((check) => judge(check, seen, origin?.mentions ?? (() => false)));
}
