import type { Place } from '../errors.ts';
import type { Check } from '../expect/check.ts';
import { judge, type Outcome } from '../expect/judge.ts';
import type { Machine } from '../machine/machine.ts';
import { describeStep, StepFailed, takeStep } from '../machine/steps/steps.ts';
import { textOf } from '../scenario/files.ts';
import { allCommands, allNics, machineFiles, peerFiles, type Scenario } from '../scenario/scenario.ts';
import { inScope, type Target } from '../scenario/scope.ts';
import type { Problem } from '../settle/problems.ts';
import type { Settled } from '../settle/settle.ts';
import { groupBy } from '../text.ts';
import type { Evidence, Failure } from './result.ts';

/** What came of a scenario's expectations and steps. */
export interface Story {
  failures: Failure[];
  outcomes: Evidence['outcomes'];
  problems: Problem[];
  /** The last state, which is the one that failed if any did. */
  settled: Settled;
  /** Something other than an expectation went wrong, so no known failure covers it. */
  broken: boolean;
}

function mentions(scenario: Scenario, name: string): boolean {
  const texts = [
    ...[...machineFiles(scenario), ...peerFiles(scenario)].map(([, file]) => textOf(file)),
    ...allCommands(scenario),
  ];
  return (
    allNics(scenario).some((nic) => nic.name === name) || texts.some((text) => text.split(/[\s="']+/).includes(name))
  );
}

export async function judgeAll(machine: Machine, settled: Settled, checks: Check[]): Promise<Outcome[]> {
  const asking = checks.filter(({ probe }) => probe);
  const answers = await machine.probeForVerdict(
    asking.flatMap(({ probe, peer }) => (probe ? [{ ...probe, peer }] : [])),
  );
  const bySite = groupBy(checks, ({ peer }) => peer);
  return checks.map((check) => {
    const state = (check.peer && settled.peers[check.peer]) || settled.state;
    const answer = (check.probe && answers[asking.indexOf(check)]) || { status: 0, stdout: '', stderr: '' };
    const seen = { state, answer, clients: settled.clients, beside: bySite.get(check.peer) ?? [] };
    return judge(check, seen, (name) => mentions(machine.scenario, name));
  });
}

function failureOf({ check, actual, nearest }: Outcome, step: string | undefined): Failure {
  const { key, absent, place, peer } = check;
  const kind =
    key === 'exactly'
      ? 'extra'
      : absent
        ? 'present'
        : check.table || /^(log|events)$/.test(key)
          ? 'missing'
          : 'expected';
  const label = check.table && !absent && key !== 'exactly' ? key : 'found';
  return {
    ...place,
    kind,
    text: check.text + (peer ? ` (at the peer of ${peer})` : ''),
    step,
    key: label,
    actual,
    nearest,
  };
}

const isExpected = ({ link, setup }: Problem, checks: Check[]) =>
  checks.some(
    (check) =>
      check.key === 'networkd' &&
      !check.absent &&
      check.link === link &&
      check.path.at(-1) === 'setup' &&
      check.written === setup,
  );

/** Runs a started machine through its expectations and steps, up to the first that fails unless `keepGoing`. */
export async function playOut(machine: Machine, target: Target, keepGoing = false): Promise<Story> {
  const { scenario } = machine;
  const story: Story = { failures: [], outcomes: [], problems: [], settled: await machine.settle(), broken: false };
  let [checks, step, place]: [Check[], string | undefined, Place] = [
    scenario.checks,
    undefined,
    scenario.source.place(['expect']),
  ];

  /** A link may be stuck between two steps on purpose. It counts where there are expectations, and at the end. */
  const review = async (last: boolean): Promise<boolean> => {
    const applying = checks.filter((check) => inScope(check, target));
    const fatal = story.settled.problems.some((problem) => problem.fatal);
    const outcomes = fatal ? [] : await judgeAll(machine, story.settled, applying);
    // Once all has been judged, the scenario's own timers may run out.
    const late = last && story.settled.undecided ? (await machine.settle(true)).problems : [];
    const stuck = late.filter(({ kind, link = '' }) => kind === 'unsettled' && story.settled.waiting[link]);
    const problems =
      fatal || last || applying.length > 0
        ? [...story.settled.problems, ...stuck].filter((problem) => !isExpected(problem, applying))
        : [];
    story.outcomes = story.outcomes.concat(outcomes.map((outcome) => ({ ...outcome, step })));
    story.problems.push(...problems);
    story.failures = story.failures.concat(
      outcomes.filter(({ passed }) => !passed).map((outcome) => failureOf(outcome, step)),
      problems.map(({ text, kind }) => ({
        ...place,
        kind,
        text,
        step,
        actual: [],
      })),
    );
    story.broken = fatal;
    checks = [];
    return !fatal && (keepGoing || story.failures.length === 0);
  };

  for (const [index, next] of scenario.steps.entries()) {
    if (next.kind === 'expect') {
      checks = [...checks, ...next.value];
      continue;
    }
    if (!(await review(false))) return story;
    [step, place] = [`step ${index + 1}: ${describeStep(next)}`, next.place];
    const refusal = await takeStep(machine, next).catch((error) =>
      error instanceof StepFailed ? error : Promise.reject(error),
    );
    story.settled = await machine.settle();
    if (refusal && !story.settled.problems.some(({ fatal }) => fatal)) {
      story.failures.push({ ...place, kind: 'step', text: refusal.message, step, actual: [] });
      return { ...story, broken: true };
    }
  }
  await review(true);
  return story;
}
