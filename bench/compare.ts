import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { stringify } from 'yaml';
import type { RunOptions } from '../harness/index.ts';
import { describeStep, takeStep } from '../harness/network/steps/registry.ts';
import { Run } from '../harness/run/cases.ts';
import { open } from '../harness/run/open-sandbox.ts';
import { defaultJobs, inParallel } from '../harness/run/pool.ts';
import type { Image } from '../harness/sandbox/image/image.ts';
import { parseScenario } from '../harness/scenario/load.ts';
import { messageOf } from '../harness/support/errors.ts';
import { progress } from '../harness/support/host/processes.ts';
import { whileBusy } from './busy.ts';
import { factsOf, surplus } from './facts.ts';
import { type Generated, generate } from './generate.ts';
import { complain, report } from './measure.ts';

/** The reference mostly sleeps, so many run at once. Only their starts cost much, and those are spread out. */
const [CONTAINERS, VMS, STAGGER_MS] = [50, 6, 1000];

const OURS = { open, Run, parseScenario, takeStep };

type Harness = typeof OURS;

/** The same functions from another checkout, which must be built. Releases differ in where they keep them. */
async function harnessIn(checkout: string): Promise<Harness> {
  const paths = ['author/open', 'run/open', 'run/plan', 'scenario/load', 'network/steps', 'machine/steps/steps'].map(
    (name) => resolve(checkout, `dist/harness/${name}.js`),
  );
  const modules = paths.filter((path) => existsSync(path)).map((path) => import(pathToFileURL(path).href));
  return Object.assign({}, ...(await Promise.all(modules)));
}

interface Trace {
  backend: string;
  /** After the start, and after each step. */
  moments: { when: string; facts: string[] }[];
}

/** Rejects if the tables are not final at some point, since two such runs would agree on nothing worth knowing. */
async function trace(harness: Harness, { systemd, spec }: Generated, options: RunOptions): Promise<Trace> {
  const run = new harness.Run({ ...options, systemd });
  const scenario = harness.parseScenario(stringify(spec), 'generated.scenario.yaml');
  await using opened = await harness.open(run, scenario, run.images[0] as Image, 0);
  const moments: Trace['moments'] = [];
  const note = (when: string, settled: typeof opened.settled) => {
    const fatal = settled.problems.find((problem) => problem.fatal);
    // A bug of networkd's that ends it is a result like any other.
    if (fatal && !settled.gone.length) throw new Error(`after ${when}: ${fatal.text}`);
    moments.push({ when, facts: fatal ? ['networkd crashed'] : factsOf(settled) });
  };
  note('the start', opened.settled);
  for (const [index, step] of scenario.steps.entries()) {
    if (step.kind === 'expect' || moments.at(-1)?.facts[0] === 'networkd crashed') continue;
    await harness.takeStep(opened.machine, step);
    note(`step ${index + 1} (${describeStep(step)})`, await opened.machine.settle());
  }
  return { backend: opened.placement.backend.name, moments };
}

/** These follow from the kernel's build and its number of processors, and from whether an init has set up `lo`. */
const OF_THE_MACHINE = /link \S+ (num_[rt]x_queues|vlan_(protocol|default_pvid|stats_\w+)) | ::1(\/128)? dev lo /;

/** The lines that differ at the first moment when any do. */
function differences(auto: Trace, reference: Trace): string[] {
  for (const [index, { when, facts }] of reference.moments.entries()) {
    const found = auto.moments[index]?.facts ?? [];
    const lines = [
      ...surplus(facts, found).map((fact) => `- ${fact}`),
      ...surplus(found, facts).map((fact) => `+ ${fact}`),
    ].filter((line) => auto.backend !== 'vm' || !OF_THE_MACHINE.test(line));
    if (lines.length > 0)
      return [`after ${when}: - ${reference.backend} in real time, + auto (${auto.backend})`, ...lines];
  }
  return [];
}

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

/** Returns a function that runs a scenario on both sides, within the limits, and gives the lines that differ. */
function comparer(tested: Harness): (scenario: Generated) => Promise<string[]> {
  const [starts, autos, containers, vms] = [gate(1), gate(6 * defaultJobs()), gate(CONTAINERS), gate(VMS)];
  const blame = (side: string) => (error: unknown) => Promise.reject(new Error(`${side}: ${messageOf(error)}`));
  const inRealTime = async (scenario: Generated, backend: 'container' | 'vm') => {
    await starts(() => sleep(STAGGER_MS));
    return trace(OURS, scenario, { backend, realtime: true }).catch(blame(`${backend} in real time`));
  };
  return async (scenario) => {
    const reference = await containers(() => inRealTime(scenario, 'container')).catch((error) =>
      messageOf(error).includes('--backend container cannot run this')
        ? vms(() => inRealTime(scenario, 'vm'))
        : Promise.reject(error),
    );
    const auto = await autos(() => trace(tested, scenario, { backend: 'auto' })).catch(blame('auto'));
    return differences(auto, reference);
  };
}

function wholeNumbers(variable: string): number[] {
  const text = process.env[variable];
  if (text && !/^\d+(,\d+)*$/.test(text)) throw new Error(`${variable} takes whole numbers, not "${text}"`);
  return text ? text.split(',').map(Number) : [];
}

/** Compares the tables of generated scenarios under `auto` with those of a booted backend that really waits. */
export async function generated(): Promise<void> {
  const [[seed = 1], [count = 560]] = [wholeNumbers('GENERATED_SEED'), wholeNumbers('GENERATED_COUNT')];
  const only = wholeNumbers('GENERATED_ONLY');
  const checkout = process.env.GENERATED_CHECKOUT;
  const compare = comparer(checkout ? await harnessIn(checkout) : OURS);
  const all = generate(seed, only.length > 0 ? Math.max(...only) + 1 : count);
  const [seconds] = wholeNumbers('GENERATED_WAIT');
  const scenarios = (only.length > 0 ? only.map((number) => all[number] as Generated) : all).map((each) =>
    seconds ? { ...each, spec: { ...each.spec, steps: [...(each.spec.steps ?? []), { wait: seconds }] } } : each,
  );
  const [differing, broken]: [number[], number[]] = [[], []];
  let done = 0;
  const beside = process.env.GENERATED_IDLE ? (work: () => Promise<void>) => work() : whileBusy;
  await beside(() =>
    inParallel(scenarios, 2 * CONTAINERS, async (scenario) => {
      const tell = (list: number[], lines: string[]) => {
        list.push(scenario.number);
        complain(`---\n${stringify(scenario.spec)}${lines.map((line) => `# ${line}\n`).join('')}`);
      };
      await compare(scenario).then(
        (lines) => lines.length > 0 && tell(differing, lines),
        (error) => tell(broken, messageOf(error).split('\n')),
      );
      if (++done % 50 === 0) progress(`compared ${done} of ${scenarios.length}`);
    }),
  );
  const share = (list: number[]) =>
    `${list.length} of ${scenarios.length}${list.length > 0 ? `: ${list.toSorted((a, b) => a - b)}` : ''}`;
  report(`generated scenarios whose tables differ, seed ${seed}`, share(differing));
  report('generated scenarios that could not be compared', share(broken));
}
