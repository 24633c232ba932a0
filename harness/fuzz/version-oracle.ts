import { ignoredSettings } from '../explain/ignored.ts';
import { type Difference, differences } from '../record/diff.ts';
import { expectationOfDifferences, yamlText } from '../record/explicit.ts';
import { look, type Sight } from '../record/sight.ts';
import type { Run } from '../run/plan.ts';
import { parseScenario } from '../scenario/load.ts';
import type { Json } from '../state/grammar.ts';
import { unique, words } from '../text.ts';
import { type Account, GENERATED, inGeneral, type Oracle, type Verdict } from './oracle.ts';

const KEYED = ['links', 'sysctl', 'networkd'];

/** The line of another version that stands for the same entry. */
const counterpartOf = ({ table, line, only }: Difference, found: Difference[]) =>
  found.find((other) => other.table === table && other.only[0] !== only[0] && words(other.line)[0] === words(line)[0]);

/** A setting by its name, an entry that all versions have by the words that differ, and any other by its kind. */
function symptomOf(difference: Difference, found: Difference[]): string[] {
  const { table, line } = difference;
  if (KEYED.includes(table)) return [`${table} ${inGeneral(words(line).slice(0, 2).join(' '))}`];
  const other = counterpartOf(difference, found);
  if (!other) return [`${table} ${inGeneral(line).replace(/ (metric|table|src) \w+/g, '')}`];
  const own = words(line).filter((word) => !words(other.line).includes(word));
  return own.length > 0 ? [`${table} ${inGeneral(own.join(' '))}`] : [];
}

/** A link that fails, or a section that is dropped for one key, differs in all that would have followed. */
const isDerailed = (sight: Sight) => sight.problems.length > 0 || ignoredSettings(sight).length > 0;

/** Judges as `show` compares. */
export class VersionOracle implements Oracle {
  constructor(readonly run: Run) {}

  async #compare(spec: Json, times: number): Promise<{ sights: Sight[]; found: Difference[] }> {
    const scenario = parseScenario(yamlText(spec), GENERATED);
    const looks: Sight[][] = [];
    for (const image of this.run.images) {
      looks.push([]);
      for (let count = 0; count < times; count++) looks.at(-1)?.push(await look(this.run, scenario, image));
    }
    return { sights: looks.flatMap((each) => each.slice(0, 1)), found: differences(looks) };
  }

  async judge(spec: Json): Promise<Verdict> {
    const { sights, found } = await this.#compare(spec, 1);
    const symptoms = unique(found.flatMap((difference) => symptomOf(difference, found)));
    return { symptoms, masks: sights.some(isDerailed) };
  }

  async accounts(spec: Json, symptoms: string[]): Promise<Account[]> {
    const { sights, found } = await this.#compare(spec, 2);
    const isNew = (each?: Difference) => each && symptomOf(each, found).some((symptom) => symptoms.includes(symptom));
    const fresh = found.filter((each) => isNew(each) || isNew(counterpartOf(each, found)));
    const first = fresh.find((each) => isNew(each) && !KEYED.includes(each.table)) ?? fresh[0];
    if (!first) return [];
    return sights.toReversed().map((sight) => ({
      name: `only systemd ${first.only.join(' and ')} has ${first.line}`,
      description: `This is what systemd ${sight.image} does, of ${sights.map(({ image }) => image).join(', ')}.`,
      expect: expectationOfDifferences(fresh, sight),
    }));
  }
}
