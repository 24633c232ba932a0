import type { Json } from '../../kernel/grammar.ts';
import type { Run } from '../../run/cases.ts';
import { parseScenario } from '../../scenario/load.ts';
import { unique, words } from '../../support/text.ts';
import { type Difference, differences } from '../show/diff.ts';
import { type Recording, record } from '../show/recording.ts';
import { expectationOfDifferences, yamlText } from '../show/to-expectations.ts';
import { type Explanation, GENERATED, type Oracle, type Verdict, withoutValues } from './oracle.ts';

const KEYED = ['links', 'sysctl', 'networkd'];

const wordsBeyond = (a: Difference, b: Difference) => words(a.line).filter((word) => !words(b.line).includes(word));

/** The line of another version that stands for the same entry: the nearest with the same first address. */
function counterpartOf(own: Difference, found: Difference[]): Difference | undefined {
  const subject = ({ table, line }: Difference) =>
    `${table} ${words(line).find((word) => /[.:]|^default$/.test(word))}`;
  return found
    .filter((other) => other.only[0] !== own.only[0] && subject(other) === subject(own))
    .sort((a, b) => wordsBeyond(own, a).length - wordsBeyond(own, b).length)[0];
}

/** A setting by its name, an entry that all versions have by each word that differs, and any other by who made it. */
function symptomOf(difference: Difference, found: Difference[]): string[] {
  const { table, line, only } = difference;
  const all = words(line);
  if (KEYED.includes(table)) return [`${table} ${withoutValues(all.slice(0, 2).join(' '))}`];
  const other = counterpartOf(difference, found);
  if (!other) return [`${table} on ${only} ${/proto \w+/.exec(line) ?? ''}`];
  const named = (word: string) => (/^\d/.test(word) ? all[all.indexOf(word) - 1] : word);
  return wordsBeyond(difference, other).map((word) => `${table} ${named(word)}`);
}

/** A link that fails, or a section that is dropped for one key, differs in all that would have followed. */
const isDerailed = (recording: Recording) => recording.problems.length > 0 || recording.warnings.length > 0;

/** Judges as `show` compares. */
export class VersionOracle implements Oracle {
  constructor(readonly run: Run) {}

  async #compare(spec: Json, times: number): Promise<{ recordings: Recording[]; found: Difference[] }> {
    const scenario = parseScenario(yamlText(spec), GENERATED);
    const repeats: Recording[][] = [];
    for (const image of this.run.images) {
      repeats.push([]);
      for (let count = 0; count < times; count++) repeats.at(-1)?.push(await record(this.run, scenario, image));
    }
    return { recordings: repeats.flatMap((each) => each.slice(0, 1)), found: differences(repeats) };
  }

  async judge(spec: Json): Promise<Verdict> {
    const { recordings, found } = await this.#compare(spec, 1);
    const symptoms = unique(found.flatMap((difference) => symptomOf(difference, found)));
    return { symptoms, masks: recordings.some(isDerailed) };
  }

  async accounts(spec: Json, symptoms: string[]): Promise<Explanation[]> {
    const { recordings, found } = await this.#compare(spec, 2);
    const isNew = (each?: Difference) => each && symptomOf(each, found).some((symptom) => symptoms.includes(symptom));
    const fresh = found.filter((each) => isNew(each) || isNew(counterpartOf(each, found)));
    const first = fresh.find((each) => isNew(each) && !KEYED.includes(each.table)) ?? fresh[0];
    if (!first) return [];
    return recordings.toReversed().map((recording) => ({
      name: `only systemd ${first.only.join(' and ')} has ${first.line}`,
      description: `This is what systemd ${recording.image} does, of ${recordings.map(({ image }) => image).join(', ')}.`,
      expect: expectationOfDifferences(fresh, recording),
    }));
  }
}
