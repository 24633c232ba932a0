import { basename } from 'node:path';
import { inline, inlineAll, type MachineInput } from '../../config/machine-input.ts';
import type { Json } from '../../kernel/grammar.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import { type Difference, factOf } from '../../network/compare/differences.ts';
import { changeFiles, type Files, isInMemory } from '../../scenario/files.ts';
import { changesOf, valuesOfSteps } from '../../scenario/scenario.ts';
import { progress } from '../../support/host/processes.ts';
import { groupBy, unique } from '../../support/text.ts';
import { saveScenario } from '../show/save.ts';
import { draftText, stepsOf } from '../shrink/draft.ts';
import { refuseToReplace } from '../shrink/save.ts';
import { fileChanges, preludeOf, type Sides } from './change.ts';
import type { Planned } from './conduct.ts';
import type { PlanOptions } from './options.ts';
import type { Changed } from './running.ts';

/** The step that writes what differs, if anything does. */
function filesStep(old: Files, next: Files): Json[] {
  const changes = [...fileChanges(old, next)].map(([path, file]) => [shortName(path), file && inline(file)]);
  return changes.length > 0 ? [{ files: Object.fromEntries(changes) }] : [];
}

/** The configuration and the steps of a change. One that `apply` does not make is kept with the renderers' files. */
function changeOf([old, next]: MachineInput[], sides: Sides, { running }: Planned, { by }: PlanOptions) {
  const [first, second] = [old?.spec.render, next?.spec.render] as (Json | undefined)[];
  const change = valuesOfSteps(running.scenario, 'apply').at(-1);
  const telling = sides.upgrade ? { upgrade: sides.upgrade.name } : by === 'restart' ? by : 'reload';
  const isApply =
    first && first.with === second?.with && !sides.upgrade && (change?.netplan || (!by && !change?.netplan));
  const isOnlyUpgrade = sides.upgrade && JSON.stringify(first) === JSON.stringify(second);
  if (isApply || isOnlyUpgrade || !change) {
    const steps = [
      ...filesStep(sides.old.files, sides.next.files),
      isApply ? { apply: { input: second?.input } } : telling,
    ];
    const render = first && { ...first, image: sides.old.render?.image };
    return { files: old?.spec.files, render, steps, lasting: sides.next.files };
  }
  const { files } = running.scenario;
  const lasting = changeFiles(files, changesOf(change, files));
  return { files: inlineAll(files), render: undefined, steps: [...filesStep(files, lasting), telling], lasting };
}

/** The addresses and routes of some changes, as an expectation has them. */
function linesOf(changes: Difference[]): Json {
  const facts = changes
    .map(factOf)
    .filter(({ key, entry }) => /^(addresses|routes)$/.test(key) && entry?.proto !== 'kernel');
  return Object.fromEntries(
    [...groupBy(facts, ({ key }) => key)].map(([key, own]) => [
      key,
      own.map(({ line }) => line.replace(/^an address in/, 'within')),
    ]),
  );
}

/** What a host that must be kept needs of the machine. */
function forHosts({ accesses }: Changed): Json {
  const ways = accesses.flatMap(({ host, address, gateway }) =>
    gateway ? [[`${host} from ${address}`, `via ${gateway}`]] : [],
  );
  return {
    ...(accesses[0] && { addresses: unique(accesses.map(({ address }) => `within ${address}`)) }),
    ...(ways[0] && { 'route-get': Object.fromEntries(ways) }),
  };
}

/** The steps that judge the change, and then the next boot. */
function judgingSteps({ changed, changes, isAsBoot }: Planned, survivesBoot: boolean, strict = false): unknown[] {
  const always = { declared: true, ...forHosts(changed) };
  // A line under `absent` would also match one that only says more.
  const isReplaced = (each: Difference) => changes.some(({ after }) => after?.line.startsWith(factOf(each).line));
  const absent = linesOf(changes.filter((each) => !each.after && !isReplaced(each)));
  const seen = {
    ...linesOf(changes.filter(({ before }) => !before)),
    ...(Object.keys(absent).length > 0 && { absent }),
    ...(survivesBoot && (isAsBoot || strict) && { 'same-as-boot': true }),
  };
  const expect = Object.keys(seen).length > 0 ? [always, seen] : always;
  return [{ expect }, ...(survivesBoot ? ['reboot', { expect: always }] : [])];
}

/** Keeps a change as a scenario. Of several versions, it keeps what the first that ends has done. */
export class Saver {
  #kept: { input: MachineInput; text: string } | undefined;

  constructor(
    readonly file: string,
    readonly options: PlanOptions,
  ) {}

  /** Refuses, before any time is spent, a file that must not or cannot be written. */
  refuseToReplace({ old, next }: { old: string[]; next: string[] }, inputs: MachineInput[]): void {
    for (const { scenario } of inputs)
      refuseToReplace(this.file, [...old, ...next], scenario, this.options.force ?? false);
  }

  keep(inputs: [MachineInput, MachineInput], sides: Sides, planned: Planned): void {
    const { name: _, ...spec } = inputs[0].spec;
    const { lasting, steps, ...configuration } = changeOf(inputs, sides, planned, this.options);
    const laterEnds = (sides.next.laterEnds ?? []).map((end) => ({ link: { [end]: 'up' } }));
    const prelude = stepsOf(spec).slice(0, preludeOf(sides.old).length);
    // A scenario's reboot loses /run, and does not take the first steps again.
    const survivesBoot = ![...lasting.keys()].some(isInMemory) && preludeOf(sides.next).length === 0 && !spec.before;
    const text = draftText({
      name: basename(this.file)
        .replace(/(\.scenario)?\.ya?ml$/i, '')
        .replace(/[-_]/g, ' '),
      systemd: sides.upgrade && String(sides.image.version),
      ...spec,
      ...configuration,
      steps: [...prelude, ...steps, ...laterEnds, ...judgingSteps(planned, survivesBoot, this.options.strict)],
    });
    this.#kept ??= { input: { ...inputs[0], scenario: planned.running.scenario }, text };
  }

  write(): void {
    const [{ file, options }, kept] = [this, this.#kept];
    const warnings = kept ? saveScenario(kept.input, kept.text, file, options.force ?? false) : [];
    progress(kept ? `saved the change as ${file}` : 'nothing was saved, since the change was not made');
    for (const warning of warnings) progress(`warning: ${warning}`);
  }
}
