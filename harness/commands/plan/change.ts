import { isDeepStrictEqual } from 'node:util';
import type { Run } from '../../run/cases.ts';
import { type Rendered, render } from '../../run/prepare.ts';
import type { Image } from '../../sandbox/image/image.ts';
import { checksFrom } from '../../scenario/expect/registry.ts';
import { type FileChanges, type Files, isSameFile } from '../../scenario/files.ts';
import { type Scenario, type Step, valuesOfSteps } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import type { PlanOptions } from './options.ts';

/** One machine with two configurations. Each is a scenario that ends as `check --first-boot` would judge it. */
export interface Sides {
  old: Scenario;
  next: Scenario;
  /** The version that runs before the change, and the one that an upgrade brings. */
  image: Image;
  upgrade: Image | undefined;
}

/** A file that stays as it is, is not written again: networkd would take it for changed. */
export const fileChanges = (old: Files, next: Files): FileChanges =>
  new Map([
    ...[...old.keys()].filter((path) => !next.has(path)).map((path) => [path, null] as const),
    ...[...next].filter(([path, file]) => !isSameFile(old.get(path), file)),
  ]);

const inputOf = ({ render }: Scenario) => render && [render.with, render.inputs.map(({ text }) => text)];

export const isUnchanged = ({ old, next }: Sides): boolean =>
  fileChanges(old.files, next.files).size === 0 && isDeepStrictEqual(inputOf(old), inputOf(next));

/** The steps that a configuration's machine takes before it is judged. */
export const preludeOf = ({ steps }: Scenario): Step[] => steps.filter(({ kind }) => kind !== 'expect');

/** The machine that boots with the old configuration, and then has the change made. */
export interface Running extends Rendered {
  /** How the change is made, as the report says it. */
  by: string;
}

function stepsOfChange(sides: Sides, { by }: PlanOptions): Step[] {
  const { old, next, upgrade } = sides;
  const { render, ignored, networkdMask, laterEnds = [], source } = next;
  const place = { file: source.file, line: 1 };
  // Nobody would run netplan apply for no change, and it interrupts much by itself.
  const isIdle = !by && !upgrade && isUnchanged(sides);
  const change: Step = {
    kind: 'apply',
    place,
    value: {
      given: { render, ignored, networkdMask },
      files: fileChanges(old.files, next.files),
      renderer: render?.with[0],
      by: upgrade || isIdle ? 'nothing' : by === 'netplan-apply' ? undefined : by,
    },
  };
  const checks = checksFrom({ declared: true }).map((check) => ({ ...check, place, declared: true }));
  return [
    change,
    ...(isIdle ? [{ kind: 'reload', value: true, place } as const] : []),
    ...(upgrade ? [{ kind: 'upgrade' as const, value: upgrade.name, place }] : []),
    ...laterEnds.map((end): Step => ({ kind: 'link', value: { [end]: 'up' }, place })),
    { kind: 'expect', value: checks, place },
  ];
}

export async function runningMachine(run: Run, sides: Sides, options: PlanOptions): Promise<Running> {
  const { old, next, image, upgrade } = sides;
  const steps = [...preludeOf(old), ...stepsOfChange(sides, options)];
  const scenario = {
    ...old,
    checks: [],
    steps,
    traffic: next.traffic,
    assumed: next.assumed,
    laterEnds: next.laterEnds,
  };
  if (old.render) run.renderers.check(old.render);
  const rendered = await render(run, { scenario, image, renderer: old.render?.with[0] });
  const change = valuesOfSteps(rendered.scenario, 'apply').at(-1);
  const isNetplans = change?.rendered?.trouble ? !change.by && change.renderer?.endsWith('netplan') : change?.netplan;
  if (options.by === 'netplan-apply' && !isNetplans)
    throw new InputError(`--by netplan-apply is for input that goes through netplan, and ${next.name} does not`);
  const by = upgrade ? `an upgrade from ${image.version}` : isNetplans ? 'netplan apply' : (options.by ?? 'reload');
  return { ...rendered, by };
}
