import { type Command, InvalidArgumentError } from 'commander';
import type { Case, Run } from '../harness/run/cases.ts';
import { inParallel } from '../harness/run/pool.ts';
import { prettyResult } from '../harness/run/report/pretty.ts';
import { groupBy, indent } from '../harness/support/text.ts';
import { type Comparison, compare, isSlow, LONGEST_WAIT } from './compare.ts';
import { describeCheck, momentOf } from './differences.ts';
import { factsOf } from './facts.ts';
import type { Observed } from './reference/reference.ts';

export interface NamedCase extends Case {
  name: string;
  /** The text of a scenario that has no file. It is printed if the two sides differ. */
  text?: string | undefined;
}

export interface TallyOptions {
  systemd: string;
  jobs: number;
  longestWait: number;
  vm?: boolean | undefined;
  /** Prints netproof's report, and the reference's tables. */
  verdict?: boolean | undefined;
  tables?: boolean | undefined;
}

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

export const withTallyFlags = (command: Command): Command =>
  command
    .option('--systemd <images>', 'the images to run on', '257')
    .option('--vm', 'boots the reference in a VM for each scenario, which takes minutes')
    .option('--jobs <number>', 'how many scenarios run at once', wholeNumber, 48)
    .option('--longest-wait <minutes>', 'leaves out a scenario that waits for longer', wholeNumber, LONGEST_WAIT)
    .option('--verdict', "prints netproof's own report, and what the reference did not meet")
    .option('--tables', "prints the reference's tables");

function verdictOf({ points, ended }: Observed): string {
  if (ended) return ended.crashed ? 'networkd crashed' : `step ${ended.step} failed`;
  const failed = points.flatMap(({ answers }) => answers).filter(({ passed }) => passed === false).length;
  return failed > 0 ? `${failed} unmet` : 'all met';
}

const tablesOf = ({ points }: Observed) =>
  points.flatMap(({ step, state }) => [
    `the reference ${momentOf(step)}:`,
    ...factsOf(state).map((fact) => `  ${fact}`),
  ]);

const unmetOn = ({ points }: Observed) =>
  points
    .flatMap(({ answers }) => answers)
    .filter(({ passed }) => passed === false)
    .flatMap(({ check, actual }) => [
      `unmet on the reference, ${describeCheck(check)}`,
      ...actual.map((line) => `  ${line}`),
    ]);

function describe(each: NamedCase, comparison: Comparison, seconds: number, options: TallyOptions): string {
  const { status, lines, unjudged, result, reference } = comparison;
  const sides =
    result && reference
      ? [`netproof (${result.backend}): ${result.status}`, `reference (${reference.machine}): ${verdictOf(reference)}`]
      : [];
  const about = [`systemd ${each.image.name}`, ...(each.renderer ? [each.renderer] : []), ...sides, `${seconds} s`];
  const details = [
    ...lines,
    ...unjudged.map((line) => `not compared: ${line}`),
    ...(options.verdict && result ? [prettyResult(result)] : []),
    ...(options.verdict && reference ? unmetOn(reference) : []),
    ...(options.tables && reference ? tablesOf(reference) : []),
    ...(each.text && /differs|error/.test(status) ? [indent(each.text, '| ')] : []),
  ];
  return [
    `${status.padEnd(13)}${each.name}   ${about.join(' · ')}`,
    ...details.map((text) => indent(text, '    ')),
  ].join('\n');
}

/** Compares the cases, prints each as it ends, and returns the tally. A difference or an error sets the exit code. */
export async function compareAll(run: Run, cases: NamedCase[], options: TallyOptions): Promise<string> {
  const ended: { name: string; status: Comparison['status'] }[] = [];
  const work = async (each: NamedCase) => {
    const start = performance.now();
    const comparison = await compare(run, each, options.vm, options.longestWait);
    console.log(describe(each, comparison, Math.round((performance.now() - start) / 1000), options));
    ended.push({ name: each.name, status: comparison.status });
    if (/differs|error/.test(comparison.status)) process.exitCode = 1;
  };
  // VMs boot slowly, so they have a queue of their own, in which they do not hold up the containers.
  const queues = groupBy(cases, (each) => options.vm || isSlow(each));
  await Promise.all(
    [...queues].map(([slow, all]) => inParallel(all, slow ? Math.min(options.jobs, 6) : options.jobs, work)),
  );
  const namesOf = (status: string) => ended.flatMap((each) => (each.status === status ? [each.name] : []));
  const counted = (status: string, words: string) => {
    const names = namesOf(status);
    return `${names.length} ${words}${names.length > 0 && status !== 'agrees' ? ` (${[...new Set(names)].sort().join()})` : ''}`;
  };
  return [
    counted('agrees', 'agree'),
    counted('differs', 'differ'),
    counted('not compared', 'not compared'),
    counted('error', 'with an error'),
  ].join(', ');
}
