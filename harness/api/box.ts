import { join } from 'node:path';
import { stringify } from 'yaml';
import type { State } from '../kernel/state.ts';
import { Run } from '../run/cases.ts';
import { readConfig, withConfig } from '../run/config-file.ts';
import { renderOrRefuse } from '../run/open-sandbox.ts';
import type { RunOptions } from '../run/options.ts';
import type { StepsOutcome } from '../run/run-steps.ts';
import type { CommandResult } from '../scenario/expect/check.ts';
import type { ExpectSpec } from '../scenario/expect/registry.ts';
import { parseScenario, withStep } from '../scenario/load.ts';
import { allChecks, type Scenario } from '../scenario/scenario.ts';
import type { BackendName, ScenarioSpec, StepSpec } from '../scenario/schema.ts';
import { InputError } from '../support/errors.ts';
import { type Call, GrowingScenario } from './growing-scenario.ts';
import { rememberOrigin } from './judge-state.ts';

export type BootOptions = Pick<
  ScenarioSpec,
  'matrix' | 'links' | 'hosts' | 'before' | 'files' | 'render' | 'expect' | 'steps' | 'timeout'
> &
  RunOptions;

export interface SettledState extends State {
  /** Links that failed or are stuck. The tables are final all the same. */
  problems: string[];
}

/** Where `from:` starts, and what messages call the options. */
const PSEUDO_FILE = join('.', 'boot()');

/** A line number in text that the caller never saw would only mislead. */
async function withoutPlace<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason) : error;
  }
}

const complaintsIn = ({ outcomes, problems, failures }: StepsOutcome): string[] => [
  ...outcomes
    .filter(({ passed }) => !passed)
    .map(({ check, actual }) => [`expected ${check.absent ? 'no ' : ''}${check.text}, found:`, ...actual].join('\n  ')),
  ...[...problems, ...failures.filter(({ kind }) => kind === 'step')].map(({ text }) => text),
];

const lastChecks = ({ checks, steps }: Scenario) => {
  const last = steps.at(-1);
  return last ? (last.kind === 'expect' ? last.value : []) : checks;
};

/** Runs a scenario to its end. That is judged as the end of a file is, if it has expectations. */
const toTheEnd = (scenario: Scenario): Call<StepsOutcome> => ({
  scenario,
  make: (live, again) => live.advance(scenario.steps.length, again || lastChecks(scenario).length === 0),
  complaints: complaintsIn,
});

/** `expected` tells that there were expectations, of which some must have been judged. */
function throwIfFailed(outcome: StepsOutcome, expected: boolean, systemd: number): void {
  if (expected && outcome.outcomes.length === 0 && !outcome.broken)
    throw new InputError(`this block checks nothing on systemd ${systemd}`);
  if (outcome.failures.length > 0) throw new Error(complaintsIn(outcome).join('\n'));
}

/** A running sandbox with networkd in it, for tests written by hand. Each call adds to its scenario. */
export class Box implements AsyncDisposable {
  readonly #growing: GrowingScenario;

  constructor(growing: GrowingScenario) {
    this.#growing = growing;
  }

  /** The version of systemd. */
  get systemd(): number {
    return this.#growing.placement.image.version;
  }

  get backend(): BackendName {
    return this.#growing.placement.backend.name;
  }

  #add<Result>(callFor: (scenario: Scenario) => Call<Result>): Promise<Result> {
    return withoutPlace(() => this.#growing.add(callFor));
  }

  /** The tables once nothing is left to happen. It rejects if networkd crashed or never came to rest. */
  async state(): Promise<SettledState> {
    const { state, fatal } = await this.#add<{ state: SettledState; fatal: string[] }>((scenario) => ({
      scenario,
      async make(live, again) {
        const { settled, problems } = await live.advance(scenario.steps.length, again);
        const state = { ...settled.state, problems: problems.map(({ text }) => text) };
        await rememberOrigin(state, live);
        return { state, fatal: problems.filter(({ fatal }) => fatal).map(({ text }) => text) };
      },
      complaints: ({ fatal }) => fatal,
    }));
    if (fatal.length > 0) throw new Error(fatal.join('\n'));
    return state;
  }

  /** Takes a step, written as in a scenario, and settles. An `expect` step rejects with what does not hold. */
  async step(spec: StepSpec): Promise<void> {
    const outcome = await this.#add((scenario) => toTheEnd(withStep(scenario, spec)));
    throwIfFailed(outcome, typeof spec === 'object' && spec.expect !== undefined, this.systemd);
  }

  /** Judges an `expect` block, for what no matcher covers. */
  expect(expect: ExpectSpec): Promise<void> {
    return this.step({ expect });
  }

  /** Runs a bash command in the sandbox, at the peer of a link, or on a host. */
  exec(command: string, { peer }: { peer?: string } = {}): Promise<CommandResult> {
    return this.#add<CommandResult>((shorter) => {
      // As a command of `expect`, it has the needs of any command, and `since: step` does not count from it.
      const scenario = withStep(shorter, { expect: { peer, commands: { run: command } } });
      return {
        scenario,
        make: (live) => live.exec(command, lastChecks(scenario)[0]?.peer),
        complaints: ({ status }) => (status === 0 ? [] : [`${command.trim()} ended with status ${status}`]),
      };
    });
  }

  /** Safe to call twice. */
  stop(): Promise<void> {
    return this.#growing.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}

async function startBox(run: Run, spec: object): Promise<Box> {
  const scenario = parseScenario(stringify(spec), PSEUDO_FILE);
  if (scenario.knownFailures.length > 0) throw new InputError('"known-failure" is for scenario files, not for boot()');
  if (scenario.matrix?.all[1])
    throw new InputError('boot() starts one machine, so its matrix takes one value for each name');
  const [image, another] = run.images;
  if (!image || another || (scenario.render?.with.length ?? 0) > 1)
    throw new InputError('boot() takes one version of systemd and one renderer');
  const growing = new GrowingScenario(run, await renderOrRefuse(run, scenario, image), image);
  try {
    const [outcome, expected] = [await growing.add(toTheEnd), allChecks(scenario).length > 0];
    // With nothing to take or judge, a crash is left for the first call to report.
    if (expected || scenario.steps.length > 0) throwIfFailed(outcome, expected, growing.placement.image.version);
    return new Box(growing);
  } catch (error) {
    await growing.stop();
    throw error;
  }
}

/** Starts networkd on these files in a fresh sandbox, and resolves once it has settled and any `steps` are taken. */
export async function boot(options: BootOptions = {}): Promise<Box> {
  const { systemd, backend, realtime, renderer, rendererSource, rendererImage, ...spec } = options;
  const run = new Run(
    withConfig({ ...readConfig(), systemd: undefined }, {
      backend,
      realtime,
      renderer,
      rendererSource,
      rendererImage,
      systemd,
    } as object),
  );
  return withoutPlace(() => startBox(run, spec));
}
