import type { MachineInput } from '../../config/machine-input.ts';
import type { Json } from '../../kernel/grammar.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import type { Run } from '../../run/cases.ts';
import { inParallel } from '../../run/pool.ts';
import type { Result } from '../../run/result.ts';
import { type CaseOptions, runCase } from '../../run/run-case.ts';
import { findImage, type Image } from '../../sandbox/image/image.ts';
import type { RenderInput, Scenario } from '../../scenario/scenario.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { caseOn, readDraft } from './draft.ts';
import { within, wordsIn } from './required-words.ts';

/** Where the drafts of one input are tried. */
export class DraftRunner {
  images: Image[];
  /** The user gave configuration, and not a scenario. */
  readonly isPlain: boolean;

  constructor(
    readonly run: Run,
    readonly machineInput: MachineInput,
    readonly jobs: number,
  ) {
    this.images = run.cases(machineInput.scenario).map(({ image }) => image);
    this.isPlain = machineInput.spec.name === undefined;
  }

  /** What is left of each input is named after the first of the user's that has all its words. */
  #namesOf(inputs: RenderInput[]): string[] {
    const given = [...(this.machineInput.scenario.render?.inputs ?? [])];
    const names = inputs.map(({ text }) => {
      const isSource = (source: RenderInput) => within(wordsIn(text), wordsIn(source.text));
      return given.splice(0, Math.max(0, given.findIndex(isSource)) + 1).at(-1)?.origin.file ?? 'input';
    });
    return names.map((name, index) => (names.indexOf(name) < index ? `${name} (${index + 1})` : name));
  }

  /** Does `work` for each of `items`, no more than `jobs` at a time. */
  async map<Item, Value>(items: Item[], work: (item: Item) => Promise<Value>): Promise<Value[]> {
    const values: Value[] = [];
    await inParallel(items, this.jobs, async (item, index) => {
      values[index] = await work(item);
    });
    return values;
  }

  /** Plain configuration is judged as `check` does, and its lines are counted within each file. */
  read(spec: Json): Scenario {
    const scenario = readDraft(spec);
    if (!this.isPlain) return scenario;
    const { files, render } = scenario;
    const names = this.#namesOf(render?.inputs ?? []);
    return {
      ...scenario,
      assumed: this.machineInput.assumed,
      files: new Map([...files].map(([path, file]) => [path, { ...file, origin: { file: shortName(path), line: 1 } }])),
      render: render && {
        ...render,
        inputs: render.inputs.map(({ text }, index) => ({ text, origin: { file: String(names[index]), line: 1 } })),
      },
    };
  }

  judge(scenario: Scenario, image: Image, options: CaseOptions = {}): Promise<Result> {
    return runCase(this.run, caseOn(this.run, scenario, image), { evidence: true, ...options });
  }

  /** The verdict on each version. It throws if one could not run. */
  async judgeAll(scenario: Scenario, options: CaseOptions = {}): Promise<Result[]> {
    const results = await this.map(this.images, (image) => this.judge(scenario, image, options));
    const broken = results.find(({ status }) => status === 'error');
    if (!broken) return results;
    throw broken.exitCode === 2 ? new InputError(String(broken.reason)) : new MachineError(String(broken.reason));
  }

  /** The host gives way to an image where it will not do. A smaller draft must not go back to it. */
  keepToImagesOf(results: Result[]): void {
    this.images = this.images.map((image, index) => {
      const used = results[index]?.image ?? image.name;
      return used === image.name ? image : findImage(used);
    });
  }

  /** Whether a draft, as it would be saved, fails twice on a version in a way that `counts`. */
  async failsTwice(spec: Json, image: Image, counts: (result: Result) => boolean): Promise<boolean> {
    const results = await this.map([1, 2], () => this.judge(readDraft(spec), image));
    return results.every((result) => result.status === 'failed' && counts(result));
  }
}

/** A draft that is no valid scenario, or that cannot run, shows nothing. */
export const orNothing = <T>(work: Promise<T>): Promise<T | undefined> =>
  work.catch((error) =>
    error instanceof InputError || error instanceof MachineError ? undefined : Promise.reject(error),
  );
