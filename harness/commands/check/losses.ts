import type { Declared } from '../../config/declare/declare.ts';
import { lineOf, placeOfLink } from '../../config/declare/locate.ts';
import { type LogLine, warningsOf } from '../../kernel/networkd/log.ts';
import { type Difference, differences, factOf } from '../../network/compare/differences.ts';
import type { Fact } from '../../network/compare/facts.ts';
import { readMachine } from '../../network/compare/reading.ts';
import type { Settled } from '../../network/settle/settle.ts';
import { StepFailed, takeStep } from '../../network/steps/registry.ts';
import type { Booted } from '../../run/conduct.ts';
import type { Failure } from '../../run/result.ts';
import type { Place } from '../../support/errors.ts';
import type { Disturbance } from './disturbances.ts';

/** A way in which a machine is not as it was. */
export interface Loss {
  disturbance: Disturbance;
  /** The same whenever it happens. */
  text: string;
  /** networkd's own words, or a command's. */
  said?: string | undefined;
  fact?: Fact;
  /** The failure of its link, if that has failed. */
  cause?: string | undefined;
  /** It shows only after these. */
  earlier?: Disturbance[];
}

const isFailure = ({ key, name }: Fact) => key === 'networkd' && !name;

function textOf({ before, after }: Difference): string {
  if (before && after) return `${before.line} has become ${after.value}`;
  if (before) return `${before.line} is gone`;
  return isFailure(after) ? `${after.link} has failed` : `${after.line} has turned up`;
}

/** What networkd said last before it gave a link up. */
function whyFailed(link: string, log: LogLine[]): string | undefined {
  const said = warningsOf(log).flatMap(({ text }) => (text.startsWith(`${link}: `) ? text : []));
  return said[said.indexOf(`${link}: Failed`) - 1];
}

/** Disturbs a machine, and tells how it then differs from the reading. A link's failure comes first. */
export async function lossesAfter({ machine, reading }: Booted, history: Disturbance[]): Promise<Loss[]> {
  const disturbance = history.at(-1) as Disturbance;
  let settled: Settled | undefined;
  for (const step of history.flatMap(({ steps }) => steps)) {
    const refusal = await takeStep(machine, step).catch((error) =>
      error instanceof StepFailed ? error : Promise.reject(error),
    );
    settled = await machine.settle();
    const [text, ...said] = (settled.problems.find(({ fatal }) => fatal)?.text ?? refusal?.message)?.split('\n') ?? [];
    if (text) return [{ disturbance, text, said: said.at(-1) }];
  }
  if (!settled) return [];
  const { log } = settled.state;
  const found = differences(reading, await readMachine(machine, settled))
    .filter(({ before }) => !before || !isFailure(before))
    .map((each) => ({ disturbance, fact: factOf(each), text: textOf(each) }));
  const failures = found.filter(({ fact }) => isFailure(fact));
  return [
    ...failures.map((each) => ({ ...each, said: whyFailed(String(each.fact.link), log) })),
    ...found.filter((each) => !failures.includes(each)),
  ].map((each) => ({ ...each, cause: failures.find(({ fact }) => fact.link === each.fact.link)?.text }));
}

/** A loss as a finding, at the line that declares what was lost. `top` is the start of the configuration. */
export function warningOf(
  { disturbance, text, said, fact, cause, earlier }: Loss,
  declared: Declared,
  top: Place,
): Failure {
  const { file, line } = (fact && lineOf(fact, declared)) ?? placeOfLink(fact?.link, declared) ?? top;
  const condition = earlier ? `, if that follows ${earlier.map((each) => each.text).join(', ')}` : '';
  return {
    file,
    line,
    kind: 'lost',
    code: disturbance.code,
    text: `${text} after ${disturbance.text}${condition}${said ? `\n${said}` : ''}`,
    actual: [],
    cause: cause && `${cause} after ${disturbance.text}`,
  };
}
