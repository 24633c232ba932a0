import { join } from 'node:path';
import { stringify } from 'yaml';
import type { State } from '../kernel/state.ts';
import { mentionsOf } from '../network/machine/known-names.ts';
import { takeStep } from '../network/steps/registry.ts';
import { Run } from '../run/cases.ts';
import { readConfig, withConfig } from '../run/config-file.ts';
import { type Opened, open } from '../run/open-sandbox.ts';
import type { RunOptions } from '../run/options.ts';
import { review } from '../run/verdict.ts';
import type { CommandResult } from '../scenario/expect/check.ts';
import { mentionsByState } from '../scenario/expect/judge.ts';
import type { ExpectSpec } from '../scenario/expect/registry.ts';
import { FileReader } from '../scenario/files.ts';
import { Loader, parseScenario } from '../scenario/load.ts';
import type { Step } from '../scenario/scenario.ts';
import { type BackendName, type ScenarioSpec, type StepSpec, scenarioSchema } from '../scenario/schema.ts';
import { InputError } from '../support/errors.ts';
import { inScope } from '../support/version-ranges.ts';
import { validate } from '../support/yaml/validate.ts';
import { YamlFile } from '../support/yaml/yaml-file.ts';

export type BootOptions = Pick<ScenarioSpec, 'links' | 'hosts' | 'before' | 'files' | 'render' | 'timeout'> &
  RunOptions;

export interface SettledState extends State {
  /** Links that failed or are stuck. The tables are final all the same. */
  problems: string[];
}

/** Where `from:` starts, and what messages call the options. */
const PSEUDO_FILE = join('.', 'boot()');

/** A line number in text that the caller never saw would only mislead. */
function withoutPlace<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason) : error;
  }
}

/** A running sandbox with networkd in it, for tests written by hand. */
export class Box implements AsyncDisposable {
  readonly #opened: Opened;
  /** The version of systemd. */
  readonly systemd: number;
  readonly backend: BackendName;

  constructor(opened: Opened) {
    this.#opened = opened;
    this.systemd = opened.placement.image.version;
    this.backend = opened.placement.backend.name;
  }

  async #settle() {
    const settled = await this.#opened.machine.settle();
    const fatal = settled.problems.find((problem) => problem.fatal);
    if (fatal) throw new Error(fatal.text);
    return settled;
  }

  /** The tables once nothing is left to happen. It rejects if networkd crashed or never came to rest. */
  async state(): Promise<SettledState> {
    const { state, problems } = await this.#settle();
    const settled = { ...state, problems: problems.map(({ text }) => text) };
    mentionsByState.set(settled, mentionsOf(this.#opened.machine));
    return settled;
  }

  #read(step: StepSpec): Step {
    return withoutPlace(() => {
      const source = new YamlFile(stringify({ steps: [step] }), PSEUDO_FILE);
      const [data] = validate(scenarioSchema, source).steps ?? [];
      return new Loader(source, new FileReader('.'), this.#opened.machine.scenario.knownNics).step(data ?? 'reload', [
        'steps',
        0,
      ]);
    });
  }

  /** Takes a step, written as in a scenario, and settles. An `expect` step rejects with what does not hold. */
  async step(spec: StepSpec): Promise<void> {
    const { machine, rendering } = this.#opened;
    const step = this.#read(spec);
    if (step.kind !== 'expect') await takeStep(machine, step);
    const settled = await this.#settle();
    if (step.kind !== 'expect') return;
    const name = machine.scenario.render?.with[0];
    const target = { systemd: this.systemd, renderer: name ? { name, version: rendering?.version } : undefined };
    const checks = step.value.filter((check) => inScope(check, target));
    if (checks.length === 0) throw new InputError(`this block checks nothing on systemd ${this.systemd}`);
    const { outcomes, problems } = await review(machine, settled, checks).catch((error) =>
      Promise.reject(error instanceof InputError ? new InputError(error.reason) : error),
    );
    const complaints = [
      ...outcomes
        .filter(({ passed }) => !passed)
        .map(({ check, actual }) =>
          [`expected ${check.absent ? 'no ' : ''}${check.text}, found:`, ...actual].join('\n  '),
        ),
      ...problems.map(({ text }) => text),
    ];
    if (complaints.length > 0) throw new Error(complaints.join('\n'));
  }

  /** Judges an `expect` block, for what no matcher covers. */
  expect(expect: ExpectSpec): Promise<void> {
    return this.step({ expect });
  }

  /** Runs a bash command in the sandbox, at the peer of a link, or on a host. */
  async exec(command: string, { peer }: { peer?: string } = {}): Promise<CommandResult> {
    if (peer && !this.#opened.machine.wiring.remotes.get(peer)?.peer) throw new InputError(`"${peer}" has no peer`);
    return (await this.#opened.machine.probe([{ command, peer }]))[0] as CommandResult;
  }

  /** Safe to call twice. */
  stop(): Promise<void> {
    return this.#opened.sandbox.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}

/** Starts networkd on these files in a fresh sandbox, and resolves once it has settled. */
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
  const scenario = withoutPlace(() => parseScenario(stringify(spec), PSEUDO_FILE));
  const [image, another] = run.images;
  if (!image || another || (scenario.render?.with.length ?? 0) > 1)
    throw new InputError('boot() takes one version of systemd and one renderer');
  return new Box(await open(run, scenario, image, 0, true));
}
