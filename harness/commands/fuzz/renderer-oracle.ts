import type { Json } from '../../kernel/grammar.ts';
import { Run } from '../../run/cases.ts';
import { circumstances } from '../../run/report/text.ts';
import type { Failure, Result } from '../../run/result.ts';
import { runCase } from '../../run/run-case.ts';
import { parseScenario } from '../../scenario/load.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { explicitExpectations, yamlText } from '../show/to-expectations.ts';
import { type Explanation, GENERATED, type Oracle, type Verdict, withoutValues } from './oracle.ts';

/** The first result that fails, on any of the run's versions. What keeps a scenario from running is thrown. */
export async function firstFailure(
  run: Run,
  text: string,
  file = GENERATED,
  renderer?: string,
): Promise<Result | undefined> {
  for (const each of run.cases(parseScenario(text, file))) {
    if (renderer && each.renderer !== renderer) continue;
    const result = await runCase(run, each, { evidence: true });
    if (result.status === 'error') throw new (result.exitCode === 2 ? InputError : MachineError)(String(result.reason));
    if (result.failures.some(({ kind }) => kind !== 'passed')) return result;
  }
  return undefined;
}

/** netplan follows its error with the line of input and a caret. */
function lastWords({ failures: [first] }: Result): string | undefined {
  const said = first?.kind === 'renderer' ? first.actual : [];
  return (said.findLast((line) => /error\b/i.test(line)) ?? said.at(-1))?.replace(/^\S+:\d+(:\d+)?: /, '').trim();
}

/** A renderer's last words name its fault, whatever input led there. */
export const causeOf = (result: Result): string | undefined => {
  const said = lastWords(result);
  return said && withoutValues(said);
};

function headline(result: Result): string {
  const { failures, renderer } = result;
  const first = failures.find(({ lostBy }) => lostBy) ?? failures[0];
  if (first?.kind === 'renderer') return [first.text, lastWords(result)].filter(Boolean).join(': ');
  return `${renderer?.name}: ${first?.kind} ${first?.kind === 'extra' ? first.actual[0] : first?.text}`;
}

/** Servers, link-local addresses and VRFs bring entries of their own, and a gateway off the subnet may get a route. */
const MAY_HAVE_MORE = /"(peer|link-local|vrfs)":|"gateway[46]?":"(198\.51\.100\.|2001:db8:ee:)/;

/** We know the whole machine, so unlike `check` we can also fail what a renderer adds. */
const nothingElse = (spec: Json): Json =>
  MAY_HAVE_MORE.test(JSON.stringify(spec)) ? {} : { exactly: ['addresses', 'routes', 'rules'] };

/** Judges as `check` does. */
export class RendererOracle implements Oracle {
  constructor(readonly run: Run) {}

  #check(spec: Json, run = this.run): Promise<Result | undefined> {
    return firstFailure(run, yamlText({ ...spec, expect: { declared: true, ...nothingElse(spec) } }));
  }

  async judge(spec: Json): Promise<Verdict> {
    const result = await this.#check(spec);
    const symptoms = result?.failures.map(({ kind, text }) => withoutValues(`${kind} ${text}`)) ?? [];
    return { symptoms, masks: true, cause: result && causeOf(result) };
  }

  async accounts(spec: Json): Promise<Explanation[]> {
    const result = await this.#check(spec);
    if (!result) return [];
    // With a renderer that writes nothing, all that the input declares comes to light.
    const idle = () => new Run({ ...this.run.options, renderer: { [String(result.renderer?.name)]: 'true' } });
    const { evidence } = (result.evidence ? result : await this.#check(spec, idle())) ?? {};
    const isExtra = ({ kind }: Failure) => kind === 'extra';
    const expect = {
      ...explicitExpectations(evidence?.outcomes ?? []),
      ...(result.failures.every(isExtra) && nothingElse(spec)),
    };
    const seenOn = circumstances({
      ...result,
      backend: undefined,
      renderer: result.renderer && { ...result.renderer, source: undefined },
    });
    const explanation = { name: headline(result), description: `It fails with ${seenOn.replace(' · ', ' and ')}.` };
    // What would be on a link that was never made has not come to light.
    return [...(result.evidence ? [expect] : []), { ...expect, declared: true }].map((each) => ({
      ...explanation,
      expect: each,
    }));
  }
}
