import type { Unchecked } from '../config/declare/collector.ts';
import { Declared } from '../config/declare/declare.ts';
import { mentionsOf } from '../network/machine/known-names.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Problem } from '../network/settle/problems.ts';
import type { Settled } from '../network/settle/settle.ts';
import { needsNetworkd } from '../scenario/consistency.ts';
import type { Check } from '../scenario/expect/check.ts';
import { judge, type Mentions, type Outcome } from '../scenario/expect/judge.ts';
import { InputError, type Place } from '../support/errors.ts';
import { groupBy } from '../support/text.ts';
import { withBootCompared } from './boot-checks.ts';
import { withOnline } from './online-checks.ts';

const isExpected = ({ link, setup, peer }: Problem, checks: Check[]) =>
  checks.some(
    (check) =>
      check.key === 'networkd' &&
      !check.absent &&
      check.peer === peer &&
      check.link === link &&
      check.path.at(-1) === 'setup' &&
      check.written === setup,
  );

/** The problems that count against a state: all but the links that these checks expect to be as they are. */
export const unexpected = (problems: Problem[], checks: Check[]): Problem[] =>
  problems.filter((problem) => !isExpected(problem, checks));

function stateFor({ peer, place }: { peer?: string | undefined; place: Place }, { state, peers }: Settled) {
  const theirs = peer === undefined ? state : peers[peer];
  if (!theirs) throw new InputError(`"${peer}" has no peer at this point`, place);
  return theirs;
}

/** The one judge, for scenarios and for the API alike. Nothing is judged on tables that are not final. */
export async function review(
  machine: Machine,
  settled: Settled,
  given: Check[],
): Promise<{ outcomes: Outcome[]; problems: Problem[]; unchecked: Unchecked[]; declared?: Declared | undefined }> {
  const problems = unexpected(settled.problems, given);
  if (problems.some(({ fatal }) => fatal)) return { outcomes: [], problems, unchecked: [] };
  // After a command that uses systemctl, this shows only now.
  const ofNetworkd = given.find(needsNetworkd);
  if (ofNetworkd && !machine.settler.observer.main.hasNetworkd)
    throw new InputError('networkd is stopped at this point', ofNetworkd.place);
  const written = given.filter(({ key }) => key !== 'declared');
  const declared = written.length < given.length ? await Declared.of(machine, settled) : undefined;
  const answered = await withBootCompared(written, machine, settled);
  const checks = await withOnline([...answered, ...(declared?.checks ?? [])], machine, settled.state, declared);
  for (const check of checks) stateFor(check, settled);
  // Several checks may share one probe.
  const asking = groupBy(checks, ({ probe }) => probe);
  const probes = [...asking.keys()].filter((probe) => probe !== undefined);
  const results = await machine.probeForVerdict(
    probes.map((probe) => ({ ...probe, peer: asking.get(probe)?.[0]?.peer })),
  );
  const answers = new Map(probes.map((probe, index) => [probe, results[index]]));
  const byNetns = groupBy(checks, ({ peer }) => peer);
  const mentions = new Map([...byNetns.keys()].map((peer) => [peer, mentionsOf(machine, peer)]));
  const outcomes = checks.map((check) => {
    const answer = (check.probe && answers.get(check.probe)) || { status: 0, stdout: '', stderr: '' };
    const beside = byNetns.get(check.peer) ?? [];
    const whole = stateFor(check, settled);
    const state = check.since ? machine.sinceStep(whole, check.peer) : whole;
    return judge(check, { state, answer, clients: settled.clients, beside }, mentions.get(check.peer) as Mentions);
  });
  return { problems, declared, ...(declared?.conclude(outcomes) ?? { outcomes, unchecked: [] }) };
}
