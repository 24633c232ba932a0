import type { Case, Run } from '../harness/run/cases.ts';
import { defaultJobs } from '../harness/run/pool.ts';
import { render, renderTrouble } from '../harness/run/prepare.ts';
import type { Result } from '../harness/run/result.ts';
import type { Check } from '../harness/scenario/expect/check.ts';
import type { Scenario } from '../harness/scenario/scenario.ts';
import { messageOf } from '../harness/support/errors.ts';
import { inScope } from '../harness/support/version-ranges.ts';
import { describeCheck, differences } from './differences.ts';
import { withFreshBoots } from './fresh-boot.ts';
import { partsFor } from './images.ts';
import { whyVm } from './reference/needs.ts';
import { type Observed, requirePossible, runReference } from './reference/reference.ts';
import { Unsupported } from './reference/shell.ts';
import { watch } from './watched.ts';

export interface Comparison {
  /** With `error`, one of the two sides broke down. */
  status: 'agrees' | 'differs' | 'not compared' | 'error';
  /** The differences, or the reason why there was no comparison. */
  lines: string[];
  /** The expectations that the reference could not judge. */
  unjudged: string[];
  result?: Result | undefined;
  reference?: Observed | undefined;
}

/** In minutes. A scenario that waits for longer is compared only on request. */
export const LONGEST_WAIT = 7;

/** Lets `size` pieces of work run at once. The others wait their turn. */
function gate(size: number): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = size;
  return async (work) => {
    if (free-- <= 0) await new Promise<void>((enter) => waiting.push(enter));
    try {
      return await work();
    } finally {
      free++;
      waiting.shift()?.();
    }
  };
}

/** The reference mostly sleeps. Its boots and netproof's runs do not, and must not starve the machines that are up. */
const GATES = {
  container: gate(defaultJobs() + 1),
  vm: gate(defaultJobs()),
  netproof: gate(defaultJobs() + 1),
};

const withChecks = (scenario: Scenario, applies: (check: Check) => boolean): Scenario => ({
  ...scenario,
  checks: scenario.checks.filter(applies),
  steps: scenario.steps.map((step) => (step.kind === 'expect' ? { ...step, value: step.value.filter(applies) } : step)),
});

async function bothSides(run: Run, each: Case, vm: boolean, longestWait: number): Promise<Comparison> {
  const { image, renderer: name } = each;
  if (!inScope(each.scenario, { systemd: image.version }))
    throw new Unsupported(`it is only for systemd ${each.scenario.systemd}`);
  const { scenario: rendered, rendering } = await GATES.netproof(() => render(run, each));
  const trouble = renderTrouble(name, rendering);
  if (trouble) throw new Unsupported(trouble);
  const renderer = name === undefined ? undefined : { name, version: rendering?.version };
  const applies = (check: Check) => inScope(check, { systemd: image.version, renderer });
  const scenario = withChecks(rendered, applies);
  requirePossible(scenario, longestWait * 60_000);
  const ours = await GATES.netproof(() => watch(run, each, applies));
  const { result } = ours;
  if (result.status === 'error') throw new Error(`netproof gave no verdict: ${result.reason}`);
  const onReference = (own: Scenario, like?: Observed['machine']) =>
    runReference(own, partsFor(own, image), {
      vm,
      kernel: like === 'vm',
      renamed: rendering?.renamed,
      booting: (boot, machine) => GATES[machine](boot),
    });
  const reference = await withFreshBoots(await onReference(scenario), scenario, onReference);
  const lines = differences(reference, ours, scenario);
  const answers = reference.points.flatMap((point) => point.answers);
  const unjudged = answers.flatMap((each) =>
    each.passed === undefined ? [`${describeCheck(each.check)}: ${each.why}`] : [],
  );
  const sides = { unjudged, result, reference };
  if (lines.length > 0) return { ...sides, status: 'differs', lines };
  if (result.status !== 'passed' && unjudged.length > 0 && !answers.some(({ passed }) => passed === false))
    return {
      ...sides,
      status: 'not compared',
      lines: ['the tables agree, but nothing that the reference judged failed'],
    };
  return { ...sides, status: 'agrees', lines };
}

/** Whether the reference is likely to boot a VM, which takes far longer. Rendered files may still ask for one. */
export const isSlow = ({ scenario }: Case): boolean => whyVm(scenario) !== undefined;

/** Runs a case with netproof and on the reference. It never throws. With `vm`, the reference is always a VM. */
export const compare = (run: Run, each: Case, vm = false, longestWait = LONGEST_WAIT): Promise<Comparison> =>
  bothSides(run, each, vm, longestWait).catch((error) => ({
    status: error instanceof Unsupported ? 'not compared' : 'error',
    lines: messageOf(error).split('\n'),
    unjudged: [],
  }));
