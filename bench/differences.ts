import { linkNamed, type State } from '../harness/kernel/state.ts';
import type { Check } from '../harness/scenario/expect/check.ts';
import type { Scenario } from '../harness/scenario/scenario.ts';
import { withoutDrawn } from './drawn.ts';
import { factsOf, surplus } from './facts.ts';
import type { Observed, Point } from './reference/reference.ts';
import type { Watched } from './watched.ts';

export const momentOf = (step: number): string => (step === 0 ? 'after the start' : `after step ${step}`);

export const describeCheck = ({ place, absent, key, text, peer }: Check): string =>
  `line ${place.line}: ${absent ? 'absent ' : ''}${key}: ${text}${peer ? ` (at ${peer})` : ''}`;

const identity = ({ path, place, absent }: Check) => [...path, place.line, absent].join();

/** Where a veth stands in for the reference's virtio NIC, each has its own driver's default qdisc and limit for TSO. */
function isOfDriver(fact: string, reference: State, ours: State): boolean {
  const [, link, device] = /^link (\S+) (?:qdisc|tso_max_size) |^qdisc \w+ 0: dev (\S+) root/.exec(fact) ?? [];
  const [real, standIn] = [reference, ours].map((state) => linkNamed(state, link ?? device));
  return real !== undefined && real.kind === undefined && standIn?.kind === 'veth';
}

function tableDifferences(
  { step, state }: Point,
  { machine }: Observed,
  { result, states }: Watched,
  scenario: Scenario,
): string[] {
  const ours = states.get(step);
  if (!ours) return ['netproof judged no tables here'];
  const sameKernel = (machine === 'vm') === (result.backend === 'vm');
  const counts = (fact: string) => !isOfDriver(fact, state, ours);
  const expected = withoutDrawn(factsOf(state, sameKernel ? undefined : ours), scenario).filter(counts);
  const found = withoutDrawn(factsOf(ours, sameKernel ? undefined : state), scenario).filter(counts);
  return [
    ...surplus(expected, found).map((fact) => `only the reference: ${fact}`),
    ...surplus(found, expected).map((fact) => `only netproof:      ${fact}`),
  ];
}

function answerDifferences({ answers }: Point, { result }: Watched): string[] {
  const outcomes = result.evidence?.outcomes ?? [];
  const said = (passed: boolean, actual: string[]) =>
    `${passed ? 'passes' : 'fails'}${actual.length > 0 ? ` (${actual.slice(0, 4).join('; ')})` : ''}`;
  return answers.flatMap(({ check, passed, actual }) => {
    const alike = outcomes.filter((outcome) => identity(outcome.check) === identity(check));
    const ours = alike.find((outcome) => outcome.check.text === check.text) ?? alike[0];
    if (!ours || passed === undefined || ours.passed === passed) return [];
    // netproof fails a check that it takes for a mistake, whatever the machine shows.
    if (ours.mistake && check.absent) return [];
    return [
      `verdict on ${describeCheck(check)}`,
      `  the reference ${said(passed, actual)}`,
      `  netproof ${said(ours.passed, ours.actual)}`,
    ];
  });
}

/** A failed step or a crash ends a run, so both must end at the same step. */
function endingDifferences({ ended, points }: Observed, { result, states }: Watched): string[] {
  const stopped = result.failures.find(({ kind }) => /^(step|crash)/.test(kind));
  if (!ended) return stopped ? [`only netproof ended early, at ${stopped.step ?? 'the start'}: ${stopped.text}`] : [];
  const wentOn = [...states.keys()].some((step) => !points.some((point) => point.step === step));
  const what = ended.crashed ? 'networkd crashed' : 'the step failed';
  return wentOn ? [`${momentOf(ended.step)}, ${what} only on the reference: ${ended.text}`] : [];
}

/** Where the two runs differ, as lines. A difference that lasts is listed only where it first shows. */
export function differences(reference: Observed, ours: Watched, scenario: Scenario): string[] {
  const listed = new Set<string>();
  const atPoints = reference.points.flatMap((point) => {
    const fresh = tableDifferences(point, reference, ours, scenario).filter((line) => !listed.has(line));
    for (const line of fresh) listed.add(line);
    const lines = [...answerDifferences(point, ours), ...fresh];
    return lines.length > 0 ? [`${momentOf(point.step)}:`, ...lines.map((line) => `  ${line}`)] : [];
  });
  return [...atPoints, ...endingDifferences(reference, ours)];
}
