import { allowsOf } from '../../config/declare/allow.ts';
import { readMachine } from '../../network/compare/reading.ts';
import type { Machine } from '../../network/machine/machine.ts';
import { type Booted, bootAgain, type Conduct, type Trial } from '../../run/conduct.ts';
import { failuresIn, sortFindings } from '../../run/findings.ts';
import { whyNotOffered } from '../../run/prepare.ts';
import { runSteps } from '../../run/run-steps.ts';
import { allEnded } from '../../support/host/processes.ts';
import { type Stages, stagesOf } from '../../support/host/stages.ts';
import { lastOfEach } from '../../support/text.ts';
import { type Disturbance, disturbancesOf } from './disturbances.ts';
import { type Loss, lossesAfter, warningOf } from './losses.ts';

/** What a machine that has just booted loses by these disturbances. */
async function lossesAfresh(trial: Trial, history: Disturbance[], usual?: Booted['reading']): Promise<Loss[]> {
  const unplugged = history[0]?.unplugged;
  const readUsual = async () => {
    await using booted = await bootAgain(trial);
    return booted.reading;
  };
  const reading = usual ?? (unplugged && (await readUsual()));
  await using booted = await bootAgain(trial, unplugged);
  return await lossesAfter({ machine: booted.machine, reading: reading ?? booted.reading }, history);
}

/** Those of the losses that come again on another machine: by the last disturbance alone, or else by all of them. */
async function confirmed(trial: Trial, losses: Loss[], history: Disturbance[]): Promise<Loss[]> {
  if (losses.length === 0) return [];
  const among = (again: Loss[]) => {
    const texts = new Set(again.map(({ text }) => text));
    return losses.filter(({ text }) => texts.has(text));
  };
  const alone = among(await lossesAfresh(trial, history.slice(-1)));
  if (alone[0] || history.length === 1) return alone;
  return among(await lossesAfresh(trial, history)).map((loss) => ({ ...loss, earlier: history.slice(0, -1) }));
}

/** One machine takes one disturbance after another. Once it is no longer as it was, a fresh one takes its place. */
async function inTurn(trial: Trial, first: Booted | undefined, all: Disturbance[], stages: Stages): Promise<Loss[]> {
  const found: Loss[] = [];
  const left = [...all];
  for (let given = first; left[0]; given = undefined) {
    await using fresh = given ? undefined : await bootAgain(trial);
    const [booted, history] = [(given ?? fresh) as Booted, [] as Disturbance[]];
    let losses: Loss[] = [];
    while (left[0] && losses.length === 0) {
      stages.at(`disturbance ${all.length - left.length + 1} of ${all.length}, ${left[0].text}`);
      history.push(...left.splice(0, 1));
      losses = await lossesAfter(booted, history.slice(-1));
    }
    found.push(...(await confirmed(trial, losses, history)));
  }
  return found;
}

/** Why this sandbox cannot be disturbed so, if it cannot. */
async function whyNot({ placement }: Trial, machine: Machine, { needs = [], steps, text }: Disturbance) {
  if (steps[0]?.kind === 'restart' && !(await machine.canRestart()))
    return 'it takes a C compiler, or a backend that boots';
  return needs[0] && whyNotOffered(placement, needs, text);
}

/** Judges the first boot. If the machine works, it is disturbed, and whatever it then lacks is a warning. */
export const withDisturbances: Conduct = {
  pullsCables: true,
  async judge(trial) {
    const { machine, target, options, rendered, result } = trial;
    const overall = await runSteps(machine, target, options);
    const { settled, declared } = overall;
    if (overall.failures.length > 0 || !declared || overall.outcomes.length === 0) return overall;
    const possible: Disturbance[] = [];
    const top = { file: rendered.scenario.source.file, line: 1 };
    for (const each of disturbancesOf(machine, settled.state)) {
      const why = await whyNot(trial, machine, each);
      if (why) overall.unchecked.push({ ...top, text: `that it outlasts ${each.text}`, why });
      else possible.push(each);
    }
    using stages = stagesOf(result.name);
    const reading = await readMachine(machine, settled);
    const [late, others] = [possible.filter((each) => each.unplugged), possible.filter((each) => !each.unplugged)];
    const found = await allEnded([
      inTurn(trial, overall.outlasted ? undefined : { machine, reading }, others, stages),
      ...late.map(async (each) => confirmed(trial, await lossesAfresh(trial, [each], reading), [each])),
    ]);
    // A route that goes with each link beneath it is told of once.
    const losses = lastOfEach(found.flat().reverse(), ({ disturbance, text }) => disturbance.code + text).reverse();
    const findings = losses.map((loss) => ({ failure: warningOf(loss, declared, top) }));
    const { warnings, allowed } = sortFindings(findings, allowsOf(rendered.scenario, options.allow));
    overall.warnings.push(...failuresIn(warnings));
    overall.allowed.push(...failuresIn(allowed));
    result.disturbances = possible.map(({ text }) => text);
    return overall;
  },
};
