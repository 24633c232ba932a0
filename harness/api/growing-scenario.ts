import type { Run } from '../run/cases.ts';
import { type Placement, type Rendered, renderChanges, whereItFits } from '../run/prepare.ts';
import type { Image } from '../sandbox/image/image.ts';
import type { Need } from '../sandbox/sandbox.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { MachineError } from '../support/errors.ts';
import { LiveScenario } from './live-scenario.ts';

/** What one call of the API adds to a scenario, and does to run that. */
export interface Call<Result> {
  scenario: Scenario;
  /** `again` tells that later calls will follow, since the history is being replayed. */
  make(live: LiveScenario, again: boolean): Promise<Result>;
  /** What went wrong, if anything did. */
  complaints(result: Result): string[];
}

/** A scenario that gets longer with each call, and is always in a sandbox that its whole text would have been given. */
export class GrowingScenario {
  #live: LiveScenario | undefined;
  /** Each makes an earlier call again. */
  readonly #history: ((live: LiveScenario) => Promise<void>)[] = [];
  #scenario: Scenario;
  #learnt: Need[] = [];
  #queue: Promise<unknown> = Promise.resolve();
  #stopped = false;

  constructor(
    readonly run: Run,
    readonly rendered: Rendered,
    readonly image: Image,
  ) {
    this.#scenario = rendered.scenario;
  }

  get placement(): Placement {
    if (!this.#live) throw new MachineError('no sandbox has started');
    return this.#live.placement;
  }

  /** Makes a call once the earlier ones have ended. One that rejects leaves the scenario as it was. */
  add<Result>(callFor: (scenario: Scenario) => Call<Result>): Promise<Result> {
    const made = this.#queue.then(() => this.#make(callFor(this.#scenario)));
    this.#queue = made.catch(() => {});
    return made;
  }

  async #make<Result>(call: Call<Result>): Promise<Result> {
    this.#refuseIfStopped();
    const { image, rendered } = this;
    const scenario = await renderChanges(this.run, { scenario: call.scenario, image, renderer: rendered.renderer });
    const learnt = [...this.#learnt];
    const work = async (placement: Placement) => {
      try {
        const live = this.#live?.extend({ scenario, placement }) ? this.#live : await this.#replay(scenario, placement);
        return await call.make(live, false);
      } catch (error) {
        if (this.#live) this.#live.spent = true;
        throw error;
      }
    };
    const result = await whereItFits(this.run, scenario, this.image, work, true, learnt);
    const held = call.complaints(result).length === 0;
    [this.#scenario, this.#learnt] = [scenario, learnt];
    this.#history.push(async (live) => {
      const complaints = call.complaints(await call.make(live, true));
      if (!held || complaints.length === 0) return;
      const heading = `this call needs a new sandbox (${live.placement.backend.name}), where an earlier one fails:`;
      throw new Error([heading, ...complaints].join('\n'));
    });
    return result;
  }

  async #replay(scenario: Scenario, placement: Placement): Promise<LiveScenario> {
    await this.#live?.machine.stop();
    this.#live = await LiveScenario.start(this.run, { ...this.rendered, scenario }, placement);
    if (this.#stopped) await this.stop();
    this.#refuseIfStopped();
    for (const makeAgain of this.#history) await makeAgain(this.#live);
    return this.#live;
  }

  #refuseIfStopped(): void {
    if (this.#stopped) throw new MachineError('the sandbox ended when the box was stopped');
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#live?.machine.stop();
  }
}
