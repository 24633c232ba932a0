import type { Entry } from '../../kernel/grammar.ts';
import { expanded } from '../../kernel/table.ts';
import { tables } from '../../kernel/tables/registry.ts';
import { shortLines } from '../../network/compare/short-lines.ts';
import type { Result } from '../../run/result.ts';
import { runScenarios, type SuiteOptions } from '../../run/run-all.ts';
import { decode, readBytes } from '../../scenario/encoding.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import { show } from '../../scenario/expect/links.ts';
import { parseScenario } from '../../scenario/load.ts';
import { placeText } from '../../support/errors.ts';
import { writeWhole } from '../../support/host/atomic-write.ts';
import { groupBy, unique } from '../../support/text.ts';
import type { YamlFile } from '../../support/yaml/yaml-file.ts';
import { REPEATS } from '../show/common-to-runs.ts';
import { adding, applyEdits, type Edit, removing, replacing } from './edits.ts';
import { type SteadyOutcome, steadyOutcomes } from './steady-outcomes.ts';

type Change = Edit & { told: string };

/** Blocks of one `expect` are judged on the same state. */
const stageOf = ({ block, peer }: Check) => [block.slice(0, block.indexOf('expect')), peer].join();

/** The lines that are expected of the same table at the same time. */
const linesBeside = ({ check }: Outcome, all: Outcome[]) =>
  all.filter(
    ({ check: other }) =>
      other.pattern && !other.absent && other.table === check.table && stageOf(other) === stageOf(check),
  );

/** What to write in a check's place. */
function newValue({ check: { table }, replacement }: Outcome): unknown {
  if (!table || replacement === undefined) return replacement;
  const entry = replacement as Entry;
  return tables[table].print(entry) + (entry.whole ? ' (whole)' : '');
}

/** Whether the entry nearest to a failed line is another line's. The line's own entry has then vanished. */
function wouldCopy(outcome: Outcome, all: Outcome[]): boolean {
  const { check, replacement } = outcome;
  if (!check.table || !check.pattern || replacement === undefined) return false;
  const { key } = tables[check.table];
  const entryOf = ({ nearest }: Outcome) => nearest?.split('  (')[0];
  const beside = linesBeside(outcome, all);
  const wanted = tables[check.table].parse(tables[check.table].print(replacement as Entry), true);
  const keepsKey = check.pattern[key] !== undefined && check.pattern[key] === wanted[key];
  const saysAsMuch = ({ check: other }: Outcome) =>
    Object.keys(wanted).every((field) => other.pattern?.[field] !== undefined);
  const holders = beside.filter(({ passed, actual }) => passed && actual.includes(entryOf(outcome) ?? ''));
  if (holders.some((holder) => saysAsMuch(holder) || (!keepsKey && holder.actual.length === 1))) return true;

  const distance = (rival: Outcome) => {
    const entry = (rival.replacement ?? {}) as Entry;
    return Object.entries(rival.check.pattern ?? {})
      .filter(([field, value]) => String(value) !== String(entry[field]))
      .reduce((sum, [field]) => sum + (field === key ? 100 : 1), 0);
  };
  const rivals = beside.filter(
    (other) =>
      !other.passed && !other.mistake && (entryOf(other) === entryOf(outcome) || newValue(other) === newValue(outcome)),
  );
  return rivals.toSorted((a, b) => distance(a) - distance(b))[0] !== outcome;
}

/** `all` has the outcomes of the same run. */
export function changeFor(source: YamlFile, outcome: SteadyOutcome, all: Outcome[]): Change | undefined {
  if (outcome.passed || outcome.mistake || outcome.varies) return undefined;
  const { check, replacement } = outcome;
  const told = (edit: Edit | undefined, what: string) =>
    edit && { ...edit, told: `${placeText(check.place)}: ${what}` };
  const { table } = check;
  if (check.key === 'exactly') {
    if (!table) return undefined;
    const taken = linesBeside(outcome, all).map((other) => tables[table].print(other.check.pattern ?? {}));
    const lines = unique(shortLines(table, replacement as Entry[], taken)).filter((line) => !taken.includes(line));
    if (lines.length === 0) return undefined;
    return told(adding(source, check.block, table, lines), `added ${lines.join(', ')}`);
  }
  // A range that holds in part has no one line to take its place.
  if (table && check.pattern && expanded(tables[table], check.pattern).length > 1) return undefined;
  if (!check.absent && replacement !== undefined && !wouldCopy(outcome, all)) {
    const value = newValue(outcome);
    return told(replacing(source, check, value), `${check.text} is now ${show(value)}`);
  }
  return table && told(removing(source, check), `removed ${check.absent ? 'from absent: ' : ''}${check.text}`);
}

/** For each version and renderer, the outcomes that its runs have in common. */
function outcomesByCase(results: Result[]): SteadyOutcome[][] {
  const cases = groupBy(results, ({ image, renderer }) => `${image} ${renderer?.name}`);
  return [...cases.values()]
    .filter(([first]) => first?.status !== 'known-failure')
    .map((runs) => steadyOutcomes(runs.map(({ evidence }) => evidence)));
}

/** A line is rewritten only if every case that judged it, through any alias, asks for the same change. */
function changesFor(source: YamlFile, results: Result[]): Change[] {
  const judged = outcomesByCase(results).flatMap((all) => all.map((outcome) => ({ outcome, all })));
  const byLine = groupBy(judged, ({ outcome: { check } }) => `${source.find(check.path).offset} ${check.row}`);
  const agreed = [...byLine.values()].flatMap((outcomes) => {
    const changes = outcomes.map(({ outcome, all }) => changeFor(source, outcome, all));
    const [first] = changes;
    return first && changes.every((change) => change?.text === first.text)
      ? [{ ...first, key: outcomes[0]?.outcome.check.key }]
      : [];
  });
  // A replaced line may account for what `exactly` found, so additions wait for the next round.
  const others = agreed.filter(({ key }) => key !== 'exactly');
  return others.length > 0 ? others : agreed;
}

const hasMatrix = (results: Result[]) => results.some(({ evidence }) => evidence?.scenario.matrix);

/** The file that these results are of, if they can be trusted to change it. */
function sourceOf(results: Result[]): YamlFile | undefined {
  // What a failed or stuck link leaves behind is nothing to hold a scenario to.
  const isBroken = results.some(({ status, failures }) => status === 'failed' && failures.some(({ key }) => !key));
  return isBroken || hasMatrix(results) ? undefined : results.find(({ evidence }) => evidence)?.evidence?.source;
}

function wouldChange(results: Result[]): boolean {
  const source = sourceOf(results);
  return source !== undefined && changesFor(source, results).length > 0;
}

function updateFile(file: string, results: Result[], tell: (text: string) => void): boolean {
  const source = sourceOf(results);
  if (!source) return false;
  const { text, applied } = applyEdits(source.text, changesFor(source, results));
  const now = decode(readBytes(file), file);
  if (applied.length === 0 || text === source.text || now.text !== source.text) return false;
  try {
    parseScenario(text, file);
  } catch {
    tell(`${file}: left as it is, since the change would leave no valid scenario`);
    return false;
  }
  writeWhole(file, now.encode(text));
  for (const { told } of applied) tell(told);
  return true;
}

const ROUNDS = 4;

/** Runs scenarios, rewrites the expectations that failed, and runs those again. Returns the last results. */
export async function runAndUpdate(
  paths: string[],
  options: SuiteOptions,
  tell: (text: string) => void,
): Promise<Result[]> {
  const quiet = { ...options, evidence: true, keepGoing: true, onResult: () => undefined };
  const runFiles = async (files: string[], repeat = 1) =>
    groupBy(files.length > 0 ? await runScenarios(files, { ...quiet, repeat }) : [], ({ file }) => file);
  const byFile = groupBy(await runScenarios(paths, quiet), ({ file }) => file);
  const repeats = new Map<string, Result[]>();
  const runsOf = (file: string) => [...(byFile.get(file) ?? []), ...(repeats.get(file) ?? [])];
  let open = [...byFile.keys()];
  for (let round = 0; round < ROUNDS && open.length > 0; round++) {
    open = open.filter((file) => wouldChange(runsOf(file)));
    for (const [file, results] of await runFiles(open, REPEATS - 1)) repeats.set(file, results);
    open = open.filter((file) => updateFile(file, runsOf(file), tell));
    for (const [file, results] of await runFiles(open)) {
      byFile.set(file, results);
      repeats.delete(file);
    }
  }
  for (const [file, results] of byFile)
    if (hasMatrix(results) && results.some(({ status }) => status === 'failed'))
      tell(`${file}: left as it is, since one line stands for every case of its matrix`);
  const left = [...byFile.keys()]
    .filter((file) => !hasMatrix(runsOf(file)))
    .flatMap((file) => outcomesByCase(runsOf(file)).flat())
    .filter(({ varies }) => varies);
  for (const text of unique(left.map(({ check }) => `${placeText(check.place)}: left ${check.text} as it is`)))
    tell(`${text}, since what the machine has there changes from run to run`);
  return [...byFile.values()].flat();
}
