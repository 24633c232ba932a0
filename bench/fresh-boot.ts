import { changeFiles } from '../harness/scenario/files.ts';
import type { Scenario } from '../harness/scenario/scenario.ts';
import { factsOf, surplus } from './facts.ts';
import type { Answer } from './reference/answers.ts';
import type { Observed, Point } from './reference/reference.ts';

/** After any other step, the machine has more to take to its next boot than its files. */
const LEAVES_ONLY_FILES = /^(files|reload|restart|stop|start|reconfigure|renew|link|carrier|add|delete|wait|expect)$/;

/** The machine that has a scenario's files and cables as they are after so many steps. */
function bootAfter(scenario: Scenario, count: number): Scenario | undefined {
  const taken = scenario.steps.slice(0, count);
  if (!taken.every(({ kind }) => LEAVES_ONLY_FILES.test(kind))) return undefined;
  let { files, nics } = scenario;
  for (const { kind, value } of taken) {
    if (kind === 'files') files = changeFiles(files, value);
    if (kind === 'carrier') nics = nics.map((nic) => ({ ...nic, carrier: value[nic.name] ?? nic.carrier }));
  }
  const lasting = [...files].filter(([path, { rendered }]) => rendered || !path.startsWith('/run/'));
  return { ...scenario, files: new Map(lasting), nics, before: [], steps: [], checks: [] };
}

const linesOf = ({ state, sysctls }: Point) => [...factsOf(state), ...sysctls];

/** Gives each `same-as-boot` of a run on the reference its answer, by a second run with the files of that moment. */
export async function withFreshBoots(
  observed: Observed,
  scenario: Scenario,
  boot: (fresh: Scenario, machine: Observed['machine']) => Promise<Observed>,
): Promise<Observed> {
  const points: Point[] = [];
  for (const point of observed.points) {
    const isAsked = point.answers.some(({ check }) => check.key === 'same-as-boot');
    const next = isAsked ? bootAfter(scenario, point.step) : undefined;
    const [fresh] = next ? (await boot(next, observed.machine)).points : [];
    const actual = fresh && [
      ...surplus(linesOf(point), linesOf(fresh)).map((line) => `only now: ${line}`),
      ...surplus(linesOf(fresh), linesOf(point)).map((line) => `only at a fresh boot: ${line}`),
    ];
    const answered = (each: Answer): Answer =>
      actual && each.check.key === 'same-as-boot' ? { check: each.check, passed: actual.length === 0, actual } : each;
    points.push({ ...point, answers: point.answers.map(answered) });
  }
  return { ...observed, points };
}
