import { TABLE_NAMES } from '../kernel/tables/registry.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Settled } from '../network/settle/settle.ts';
import { takeStock } from '../network/steps/run.ts';
import { requireWorkingImage } from '../run/broken-image.ts';
import type { Run } from '../run/cases.ts';
import { type Placement, type Rendered, start } from '../run/prepare.ts';
import { runSteps, type StepsOutcome } from '../run/run-steps.ts';
import type { CommandResult } from '../scenario/expect/check.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { Target } from '../support/version-ranges.ts';
import { hasSameSetup, type Placed } from './same-setup.ts';

/** A scenario that is under way in one sandbox, and is run a few steps at a time. */
export class LiveScenario implements Placed {
  /** The machine is no longer in the state that the steps so far lead to. */
  spent = false;
  #position: { index: number; settled: Settled } | undefined;
  /** Of the tables in `#position`. There is none if a command has run since. */
  #digest: string | undefined;

  private constructor(
    readonly machine: Machine,
    public placement: Placement,
    readonly target: Target,
  ) {}

  static async start(run: Run, rendered: Rendered, placement: Placement): Promise<LiveScenario> {
    const { renderer: name, rendering } = rendered;
    // The machine's own copy, which `extend` changes.
    const scenario = { ...rendered.scenario, steps: [...rendered.scenario.steps] };
    const machine = await start(run, { ...rendered, scenario }, placement, TABLE_NAMES, true);
    const renderer = name === undefined ? undefined : { name, version: rendering?.version };
    return new LiveScenario(machine, placement, { systemd: placement.image.version, renderer });
  }

  get scenario(): Scenario {
    return this.machine.scenario;
  }

  /** Appends the further steps of a longer scenario, and tells whether this sandbox can go on with them. */
  extend(longer: Placed): boolean {
    if (this.spent || !hasSameSetup(this, longer)) return false;
    const { scenario } = this;
    scenario.steps.push(...longer.scenario.steps.slice(scenario.steps.length));
    scenario.knownNics = longer.scenario.knownNics;
    this.placement = longer.placement;
    this.machine.options.needs = longer.placement.needs;
    return true;
  }

  async #readDigest(): Promise<string> {
    return (await this.machine.settler.clock.sample()).digest;
  }

  /** Settling spends the scenario's timers, so it is done again only if something has happened meanwhile. */
  async #refresh(settled: Settled): Promise<Settled> {
    if (settled.problems.some(({ fatal }) => fatal)) return settled;
    const isCurrent = this.#digest !== undefined && this.#digest === (await this.#readDigest());
    return isCurrent && !this.machine.settler.owesWait ? settled : this.machine.settle();
  }

  /** Runs the steps up to the index `to`. */
  async advance(to: number, goesOn: boolean): Promise<StepsOutcome> {
    const from = this.#position && { ...this.#position, settled: await this.#refresh(this.#position.settled) };
    const outcome = await runSteps(this.machine, this.target, { from, to, goesOn });
    await requireWorkingImage(this.placement, this.machine, outcome.failures);
    const mayHaveChanged = outcome.broken || outcome.outcomes.some(({ check }) => check.key === 'commands');
    this.#position = { index: to, settled: outcome.settled };
    this.#digest = mayHaveChanged ? undefined : await this.#readDigest();
    this.spent ||= outcome.outlasted;
    return outcome;
  }

  /** Runs a command in place of the next step, and leaves its result for the caller to judge. */
  async exec(command: string, peer: string | undefined): Promise<CommandResult> {
    if (this.#position) this.#position.index++;
    this.#digest = undefined;
    const [result] = await this.machine.probeForVerdict([{ command, peer }]);
    await takeStock(this.machine);
    return result as CommandResult;
  }
}
