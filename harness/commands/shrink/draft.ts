import type { MachineInput } from '../../config/machine-input.ts';
import type { Json } from '../../kernel/grammar.ts';
import type { Case, Run } from '../../run/cases.ts';
import type { Image } from '../../sandbox/image/image.ts';
import { FileReader } from '../../scenario/files.ts';
import { parseScenario } from '../../scenario/load.ts';
import { allChecks, type Scenario } from '../../scenario/scenario.ts';
import { toList } from '../../support/text.ts';
import { scenarioOn } from '../show/recording.ts';
import { yamlText } from '../show/to-expectations.ts';
import { without } from './passes.ts';

export const DRAFT_FILE = 'shrunk.scenario.yaml';

export const stepsOf = (spec: Json): Json[] => toList(spec.steps as Json[] | undefined);

export const isExpect = (step: Json): boolean => step.expect !== undefined;

export const withoutExpectations = (spec: Json): Json => ({
  ...spec,
  expect: undefined,
  steps: spec.steps && stepsOf(spec).filter((step) => !isExpect(step)),
});

/** The same with one block of expectations, at its end. */
export function expecting(spec: Json, expect: Json): Json {
  const bare = withoutExpectations(spec);
  const steps = stepsOf(bare);
  return steps.length > 0 ? { ...bare, steps: [...steps, { expect }] } : { ...bare, steps: undefined, expect };
}

/** A scenario's data with the expectations that `MachineInput.spec` leaves out. A known failure counts as any other. */
function withOwnExpectations({ spec, scenario }: MachineInput): Json {
  const data = scenario.source.data as Json;
  const doing = [...stepsOf(spec)];
  const steps = data.steps && stepsOf(data).map((step) => (isExpect(step) ? step : doing.shift()));
  const foreign = allChecks(scenario).filter(({ renderer }) => renderer && renderer.name !== scenario.render?.with[0]);
  const kept = allChecks(scenario).filter((check) => !foreign.includes(check));
  const emptied = foreign.map(({ block }) => {
    const whole = block.slice(0, block[0] === 'steps' ? 2 : 1);
    return kept.some((check) => whole.every((key, index) => check.block[index] === key)) ? block : whole;
  });
  const { steps: _, ...rest } = spec;
  return without({ ...rest, systemd: data.systemd, expect: data.expect, steps }, emptied);
}

/** All that is to be shrunk, as the data of one scenario. Without expectations of its own it expects what it declares. */
export function firstDraft(machineInput: MachineInput, count?: number): Json {
  const whole = withOwnExpectations(machineInput);
  const spec = { ...whole, steps: whole.steps && stepsOf(whole).slice(0, count) };
  return whole.expect || stepsOf(spec).some(isExpect) ? spec : expecting(spec, { declared: true });
}

/** A draft as a user would write it. */
export function draftText(spec: Json): string {
  const { links, files, steps } = spec;
  const names = links && typeof links === 'object' && !Array.isArray(links) ? Object.entries(links) : undefined;
  const isBare = names?.every(([, link]) => Object.keys(link ?? {}).length === 0);
  const list = isBare ? names?.map(([name]) => name) : links;
  const filled = (value: unknown) => (Object.keys(value ?? {}).length > 0 ? value : undefined);
  const isDefault = JSON.stringify(toList(list)) === '["eth0"]';
  return yamlText({ ...spec, links: isDefault ? undefined : list, files: filled(files), steps: filled(steps) });
}

/** Every draft is read from the text that would be saved, so what is saved is what was tried. */
export const readDraft = (spec: Json): Scenario => parseScenario(draftText(spec), DRAFT_FILE, new FileReader('.'));

export const caseOn = (run: Run, scenario: Scenario, image: Image): Case => ({
  scenario: scenarioOn(run, scenario, image),
  image,
  renderer: scenario.render?.with[0],
});
