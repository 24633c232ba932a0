import { allowsOf } from '../../config/declare/allow.ts';
import { explain } from '../../config/explain/explain.ts';
import { TABLE_NAMES } from '../../kernel/tables/registry.ts';
import { type Difference, differences, differencesFromBoot, factOf } from '../../network/compare/differences.ts';
import { interruptions } from '../../network/compare/interruptions.ts';
import { readMachine } from '../../network/compare/reading.ts';
import { bootAgain, type Conduct, type Trial } from '../../run/conduct.ts';
import { failuresIn, sortFindings } from '../../run/findings.ts';
import { allNeedsOf, start, whyNotOffered } from '../../run/prepare.ts';
import type { Failure, Plan, Result } from '../../run/result.ts';
import { runCase } from '../../run/run-case.ts';
import { runSteps } from '../../run/run-steps.ts';
import { findImage, HOST } from '../../sandbox/image/image.ts';
import type { Place } from '../../support/errors.ts';
import { allEnded } from '../../support/host/processes.ts';
import { stagesOf } from '../../support/host/stages.ts';
import { isUnchanged, type Running, runningMachine, type Sides } from './change.ts';
import { errorsOf, type Found, hostsOf, leftOversOf, placeOf } from './findings.ts';
import type { PlanOptions } from './options.ts';
import { remediesFor } from './remedies.ts';
import { type Changed, isFinal, type Moment, makeChange } from './running.ts';

/** What a plan has seen, for whoever wants to keep it. */
export interface Planned {
  running: Running;
  changed: Changed;
  changes: Difference[];
  /** The changed machine has the tables of a fresh boot. */
  isAsBoot: boolean;
}

function linesOf(changed: Changed, changes: Difference[], top: Place): Pick<Plan, 'changes' | 'interrupted'> {
  const { before, reading, old, outcome } = changed;
  return {
    changes: changes.map((each) => ({
      ...placeOf(each.after ?? factOf(each), each.after ? [outcome.declared, old] : [old], top),
      sign: each.before ? (each.after ? '~' : '-') : '+',
      text: each.before && each.after ? `${each.before.line} -> ${each.after.value}` : factOf(each).line,
    })),
    interrupted: interruptions(before, reading).map((fact) => ({
      ...placeOf(fact, [outcome.declared, old], top),
      text: `${fact.line} goes and comes back`,
    })),
  };
}

/** A plan is about the change, so it leaves out the warnings that `check` has for the old configuration too. */
async function newWarnings({ run, placement }: Trial, sides: Sides, warnings: Failure[]): Promise<Failure[]> {
  const { old: scenario, upgrade, image } = sides;
  if (warnings.length === 0 || (!upgrade && isUnchanged(sides))) return [];
  const before = await runCase(run, {
    scenario,
    image: upgrade ? image : placement.image,
    renderer: scenario.render?.with[0],
  });
  const keyOf = ({ code, text }: Failure) => `${code} ${text.replace(/\S+:\d+\b/g, '')}`;
  const known = [...before.warnings, ...(before.allowed ?? [])].map(keyOf);
  return warnings.filter((each) => !known.includes(keyOf(each)));
}

/** The findings, each with what it would take to mend it. A left-over says itself that a reboot does. */
async function withRemedies(trial: Trial, changed: Changed, fresh: Moment, found: Found[]): Promise<Found[]> {
  const open = found.flatMap(({ amiss }) => amiss ?? []);
  const canRestart = async () =>
    (await changed.machine.canRestart()) && !(await whyNotOffered(trial.placement, ['udev'], 'a restart'));
  const remedies = open[0] && (await canRestart()) ? await remediesFor(changed, open, fresh.reading) : undefined;
  return found.map(({ failure, amiss }) => {
    const remedy = amiss && (remedies?.get(amiss.text) ?? 'it takes a reboot');
    const isNews = remedy && (failure.code !== 'left-over' || !remedy.includes('reboot'));
    return { failure: isNews ? { ...failure, text: `${failure.text}\n${remedy}` } : failure };
  });
}

/** A case's own machine is the next boot. The running machine is started beside it, in the same kind of sandbox. */
export function conductOf(sides: Sides, options: PlanOptions, onPlanned?: (planned: Planned) => void): Conduct {
  let running: Running;
  return {
    allTables: true,
    async needs(run, result) {
      running = await runningMachine(run, sides, options);
      result.name += `, by ${running.by}`;
      if (running.rendering?.failure)
        result.notes = [
          ...result.notes,
          `${running.renderer} does not take the old input, so the machine starts without it`,
        ];
      return allNeedsOf(running.scenario, sides.image.version);
    },
    async judge(trial) {
      const { run, placement, machine, target, rendered, result } = trial;
      const top = { file: rendered.scenario.source.file, line: 1 };
      using stages = stagesOf(result.name);
      stages.at('booting');
      // Only namespaces can run the host's own networkd.
      const standsIn = sides.image.name === HOST && placement.backend.name !== 'namespace';
      const image = !sides.upgrade ? placement.image : standsIn ? findImage(String(sides.image.version)) : sides.image;
      const starting = start(run, running, { ...placement, image }, TABLE_NAMES, true);
      await using _ = {
        [Symbol.asyncDispose]: () =>
          starting.then(
            (own) => own.stop(),
            () => undefined,
          ),
      };
      const [changed, fresh] = await allEnded([
        starting.then((own) => makeChange(own, trial, sides, options.keepReachable ?? [], stages)),
        runSteps(machine, target, trial.options).then(async (outcome) => ({
          machine,
          outcome,
          reading: await readMachine(machine, outcome.settled),
        })),
      ]);

      stages.at('comparing with the next boot');
      const isComparable = [changed, fresh].every(({ outcome }) => isFinal(outcome.settled)) && !changed.outcome.broken;
      const readAgain = async () => {
        await using booted = await bootAgain(trial);
        return booted.reading;
      };
      const fromBoot = isComparable ? await differencesFromBoot(changed.reading, fresh.reading, readAgain) : [];
      const changes = differences(changed.before, changed.reading);
      const [ofHosts, reachable] = await hostsOf(changed, fresh, top);
      const found = [...ofHosts, ...errorsOf(changed, fresh, fromBoot), ...leftOversOf(changed, fresh, fromBoot, top)];
      const { state, waiting } = changed.outcome.settled;
      const failed = changed.outcome.outcomes.flatMap(({ passed, check }) => (passed ? [] : check));
      const said = explain(
        { state, waiting, files: changed.machine.files, version: target.systemd },
        failed,
        changed.outcome.problems,
      );
      onPlanned?.({ running, changed, changes, isAsBoot: isComparable && fromBoot.length === 0 });

      stages.at('trying what would help');
      const mended = isComparable ? await withRemedies(trial, changed, fresh, found) : found;
      const { errors, warnings, allowed } = sortFindings(mended, allowsOf(running.scenario, trial.options.allow));
      const amend = async (own: Result) => {
        if (!own.failures[0] && changed.outcome.failures[0] && errors[0]) Object.assign(own, said);
        own.plan = { by: running.by, ...linesOf(changed, changes, top), reachable };
        own.failures = failuresIn(errors);
        own.warnings = [...failuresIn(warnings), ...(await newWarnings(trial, sides, own.warnings))];
        own.allowed = [...failuresIn(allowed), ...(own.allowed ?? [])];
      };
      return { ...fresh.outcome, amend };
    },
  };
}
