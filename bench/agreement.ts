import { stringify } from 'yaml';
import { Run } from '../harness/run/cases.ts';
import { parseScenario } from '../harness/scenario/load.ts';
import { idOf, loadCatalogue } from './catalogue/catalogue.ts';
import { generate } from './generate.ts';
import { report } from './measure.ts';
import { compareAll, type TallyOptions } from './tally.ts';

export interface Selection extends TallyOptions {
  count?: number | undefined;
  seed: number;
  /** Scenarios or folders of the catalogue, or the numbers of histories. */
  only?: string[] | undefined;
}

/** Compares netproof with the reference on the catalogue. A count takes scenarios from all over it. */
export async function catalogue({ count, only, ...options }: Selection): Promise<void> {
  const all = loadCatalogue();
  const isNamed = (id: string, name: string) => `${id}/`.startsWith(`${name}/`);
  const stray = only?.find((name) => !all.some((scenario) => isNamed(idOf(scenario), name)));
  if (stray !== undefined) throw new Error(`the catalogue has no "${stray}"`);
  const named = all.filter((scenario) => only?.some((name) => isNamed(idOf(scenario), name)) ?? true);
  const wanted = Math.min(count ?? named.length, named.length);
  const taken = named.filter((_, index) => (index * wanted) % named.length < wanted);
  const run = new Run({ systemd: options.systemd });
  const cases = taken.flatMap((scenario) => run.cases(scenario).map((each) => ({ ...each, name: idOf(scenario) })));
  report('the catalogue against the reference', await compareAll(run, cases, options));
}

/** Compares netproof with the reference on histories that are drawn from a seed. */
export async function generated({ count = 200, seed, only, ...options }: Selection): Promise<void> {
  const stray = only?.find((name) => !/^\d{1,5}$/.test(name));
  if (stray !== undefined) throw new Error(`a history has a number, and not the name "${stray}"`);
  const numbers = only?.map(Number) ?? [...Array(count).keys()];
  const run = new Run({ systemd: options.systemd });
  const cases = run.images.flatMap((image) => {
    const specs = generate(seed, Math.max(...numbers) + 1, image.version);
    return numbers.map((number) => {
      const text = stringify(specs[number], { aliasDuplicateObjects: false });
      return { scenario: parseScenario(text, `${number}.scenario.yaml`), image, name: String(number), text };
    });
  });
  report(`histories of seed ${seed} against the reference`, await compareAll(run, cases, options));
}
