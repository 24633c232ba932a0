import { allowsOf } from '../config/declare/allow.ts';
import type { Unchecked } from '../config/declare/collector.ts';
import type { Declared } from '../config/declare/declare.ts';
import { judgeTraffic } from '../config/traffic/traffic.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Problem } from '../network/settle/problems.ts';
import type { Settled } from '../network/settle/settle.ts';
import { describeStep, StepFailed, takeStep } from '../network/steps/registry.ts';
import type { Check } from '../scenario/expect/check.ts';
import type { Place } from '../support/errors.ts';
import { inScope, type Target } from '../support/version-ranges.ts';
import { failuresIn, findingsOf, foundOfFault, sortFindings, warningsIn } from './findings.ts';
import { askAtBoot } from './online-checks.ts';
import type { Evidence, Failure } from './result.ts';
import { review, unexpected } from './verdict.ts';

/** What came of a scenario's expectations and steps. */
export interface StepsOutcome {
  failures: Failure[];
  warnings: Failure[];
  allowed: Failure[];
  outcomes: Evidence['outcomes'];
  problems: Problem[];
  unchecked: Unchecked[];
  /** The last state, which is the one that failed if any did. */
  settled: Settled;
  /** A step or a check is at fault, or the tables are not final, so no known failure covers it. */
  broken: boolean;
  /** An expectation failed, or a link failed or is stuck for a reason that a known failure could stand for. */
  faulty: boolean;
  /** The scenario's own timers were let run out, so the machine is of no use for further steps. */
  outlasted: boolean;
  /** Hosts were put around the machine, and sent it packets. */
  traffic: boolean;
  /** What the configuration declared when that was last judged. */
  declared?: Declared | undefined;
}

export interface StepsOptions {
  /** Takes the steps after a failed expectation too. */
  keepGoing?: boolean | undefined;
  /** Where an earlier call left off: the index of the next step, and the state before it. */
  from?: { index: number; settled: Settled } | undefined;
  /** The index of the first step that is left out. */
  to?: number | undefined;
  /** The scenario does not end there, so a link may yet be stuck on purpose. */
  goesOn?: boolean;
  /** Judges no expectation. */
  stepsOnly?: boolean;
  /** The codes of findings that are accepted everywhere. */
  allow?: string[] | undefined;
}

/** A client that no peer could answer is stuck on every version, so that is the scenario's doing and shows no bug. */
function lacksServer({ wiring }: Machine, { waiting }: Settled, { kind, link = '' }: Problem): boolean {
  const what = waiting[link]?.what;
  if (kind !== 'unsettled' || (what !== 'dhcp4' && what !== 'dhcp6')) return false;
  const cable = wiring.cables.get(link);
  const heard = cable ? wiring.neighboursOf(cable) : [...wiring.remotes.values()];
  return !heard.some(({ peer }) => peer?.[what]);
}

/** Runs a started machine through its expectations and steps, up to the first that fails. */
export async function runSteps(machine: Machine, target: Target, options: StepsOptions = {}): Promise<StepsOutcome> {
  const { scenario } = machine;
  const { keepGoing = false, from, to, goesOn, stepsOnly, allow } = options;
  const overall: StepsOutcome = {
    failures: [],
    warnings: [],
    allowed: [],
    outcomes: [],
    problems: [],
    unchecked: [],
    settled: from?.settled ?? (await machine.settle()),
    broken: false,
    faulty: false,
    outlasted: false,
    traffic: false,
  };
  if (!from && !stepsOnly) await askAtBoot(machine, overall.settled.state);
  // Neither a stuck link nor the known failure ends the search: for that failure, and for mistakes in later steps.
  const known = scenario.knownFailures.some((each) => inScope(each, target));
  let [checks, step, place]: [Check[], string | undefined, Place] = [
    from ? [] : scenario.checks,
    undefined,
    scenario.source.place(['expect']),
  ];

  const isCovered = () => known && overall.outcomes.some(({ passed }) => !passed);

  /** A link may be stuck between two steps on purpose. It counts where there are expectations, and at the end. */
  const judgeHere = async (last: boolean): Promise<boolean> => {
    const applying = checks.filter((check) => !stepsOnly && inScope(check, target));
    const fatal = overall.settled.problems.some((problem) => problem.fatal);
    if (fatal && isCovered()) return false;
    const { outcomes: all, problems: found, unchecked, declared } = await review(machine, overall.settled, applying);
    // Once all has been judged, the scenario's own timers may run out.
    overall.outlasted = last && overall.settled.undecided;
    const late = overall.outlasted ? (await machine.settle(true)).problems : [];
    const stuck = late.filter(({ kind, link = '' }) => kind === 'unsettled' && overall.settled.waiting[link]);
    const counting = fatal || last || applying.length > 0 ? [...found, ...unexpected(stuck, applying)] : [];
    const stage = { step, place, declares: applying.some(({ key }) => key === 'declared') };
    const findings = findingsOf(machine, overall.settled, all, counting, stage);
    const allows = stage.declares ? allowsOf(scenario, allow) : () => false;
    // A machine whose boot is held up lacks nothing for that.
    const lacks = failuresIn(sortFindings(findings, allows).errors).filter(({ code }) => code !== 'boot-hangs');
    const traffic = declared && scenario.traffic && !fatal ? await judgeTraffic(declared, unchecked, lacks) : undefined;
    const { errors, warnings, allowed } = sortFindings(
      [...findings, ...(traffic?.faults ?? []).map(foundOfFault)],
      allows,
    );
    overall.declared = declared ?? overall.declared;
    overall.traffic ||= Boolean(traffic?.wasSent);
    // What is no error has no part in the verdict, nor in what is explained or shrunk.
    const aside = new Set([...warnings, ...allowed].map(({ source }) => source));
    const [outcomes, problems] = [all.filter((each) => !aside.has(each)), counting.filter((each) => !aside.has(each))];
    overall.outcomes = overall.outcomes.concat(outcomes.map((outcome) => ({ ...outcome, step })));
    overall.unchecked = overall.unchecked.concat(traffic?.unchecked ?? unchecked);
    overall.problems.push(...problems);
    overall.failures = overall.failures.concat(failuresIn(errors));
    overall.warnings = overall.warnings.concat(warningsIn(warnings, errors));
    overall.allowed = overall.allowed.concat(failuresIn(allowed));
    overall.broken ||= fatal || outcomes.some(({ mistake }) => mistake);
    overall.faulty ||=
      outcomes.some(({ passed }) => !passed) ||
      problems.some((problem) => !lacksServer(machine, overall.settled, problem));
    checks = [];
    return !fatal && (keepGoing || overall.failures.length === 0 || (known && !overall.broken));
  };

  for (const [index, next] of [...scenario.steps.entries()].slice(from?.index, to)) {
    if (next.kind === 'expect') {
      checks = [...checks, ...next.value];
      continue;
    }
    if (!(await judgeHere(false))) return overall;
    [step, place] = [`step ${index + 1}: ${describeStep(next)}`, next.place];
    const refusal = await takeStep(machine, next).then(
      () => undefined,
      (error) => (error instanceof StepFailed ? error : Promise.reject(error)),
    );
    if (refusal && !refusal.mistake && isCovered()) return overall;
    overall.settled = await machine.settle();
    if (refusal && !overall.settled.problems.some(({ fatal }) => fatal)) {
      const code = scenario.namedAs && 'step-failed';
      overall.failures.push({ ...place, kind: 'step', code, text: refusal.message, step, actual: [] });
      return { ...overall, broken: true };
    }
  }
  await judgeHere(!goesOn);
  return overall;
}
