import { type InputOptions, type MachineInput, readMachineInput } from '../../config/machine-input.ts';
import type { Run } from '../../run/cases.ts';
import type { ConductedCase } from '../../run/conduct.ts';
import type { Result } from '../../run/result.ts';
import { runAll, type SuiteOptions } from '../../run/run-all.ts';
import { checksFrom } from '../../scenario/expect/registry.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import { nameWith } from '../../scenario/matrix.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { scenarioOn } from '../show/recording.ts';
import { changedMachines } from './changed.ts';
import { withDisturbances } from './disturb.ts';
import { machinesOf } from './machines.ts';

export interface CheckOptions extends SuiteOptions, InputOptions {
  /** Takes the paths for files that changed, and checks the machines that they belong to. */
  changed?: boolean | undefined;
  /** Takes each path for a machine of its own. */
  each?: boolean | undefined;
  /** How many of a scenario's steps to take first. Default: none, unless one brings a link its first peer. */
  steps?: number | undefined;
  /** Judges the first boot and its traffic, and leaves out the disturbances. */
  firstBoot?: boolean | undefined;
}

const flagsOf = (options: CheckOptions): string[] => [
  ...(['link', 'dhcp', 'ra'] as const).flatMap((name) => options[name]?.flatMap((value) => [`--${name}`, value]) ?? []),
  ...(options.with ? ['--with', options.with] : []),
  ...(options.servers === false ? ['--no-servers'] : []),
];

/** How many steps it takes until each link that will have a peer has its first. */
function stepsToServers({ nics, steps, laterEnds }: Scenario): number {
  if (laterEnds?.[0]) return steps.length;
  const firstFor = (name: string) => steps.findIndex((step) => step.kind === 'peer' && step.value[name]);
  return Math.max(0, ...nics.map(({ name, peer }) => (peer ? 0 : firstFor(name) + 1)));
}

/** A configuration as a scenario that expects all that it declares. */
export function firstBootOf(
  { scenario: given, assumed }: MachineInput,
  paths: string[],
  options: CheckOptions,
): Scenario {
  const place = { file: given.source.file, line: 1 };
  const checks = checksFrom({ declared: true, online: true }).map((check) => ({ ...check, place, declared: true }));
  const steps = given.steps.slice(0, options.steps ?? stepsToServers(given)).filter(({ kind }) => kind !== 'expect');
  return {
    ...given,
    name: nameWith(paths.join(' '), '', given.matrix?.own ?? {}),
    namedAs: [...paths, ...flagsOf(options), ...(given.steps.length > 0 && steps.length === 0 ? ['--steps', '0'] : [])],
    assumed,
    // A scenario says itself which hosts there are.
    traffic: !isScenarioFile(given.source.file),
    knownFailures: [],
    checks: steps.length > 0 ? [] : checks,
    steps: steps.length > 0 ? [...steps, { kind: 'expect', value: checks, place }] : [],
  };
}

function casesOf(run: Run, paths: string[], options: CheckOptions): ConductedCase[] {
  const first = readMachineInput(paths, options);
  const inputs = first.scenario.matrix?.all.map((matrix) => readMachineInput(paths, { ...options, matrix })) ?? [first];
  const conduct = options.firstBoot ? undefined : withDisturbances;
  return inputs
    .flatMap((input) => run.cases(firstBootOf(input, paths, options)))
    .map((each) => ({ ...each, scenario: scenarioOn(run, each.scenario, each.image), conduct }));
}

/** Applies each machine's configuration, and fails it for whatever it declares that the machine lacks. */
export async function check(paths: string[], options: CheckOptions = {}): Promise<Result[]> {
  const { changed, each = false } = options;
  if (paths.length === 0 && !changed) throw new InputError('name the configuration to check');
  const machines = changed ? await changedMachines(paths, each) : machinesOf(paths, each);
  const sources = machines.map((own) => ({ name: own.join(' '), cases: (run: Run) => casesOf(run, own, options) }));
  return sources.length > 0 ? runAll(sources, options) : [];
}
