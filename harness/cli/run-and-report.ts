import { randomUUID } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Config, REPORTER_NAMES } from '../run/config-file.ts';
import { prettyResult, prettySummary } from '../run/report/pretty.ts';
import { type ReporterName, reporters } from '../run/report/reporters.ts';
import { isBad } from '../run/report/text.ts';
import { exitCodeOfAll, type Result } from '../run/result.ts';
import { runScenarios, type SuiteOptions, type Tally } from '../run/run-all.ts';
import { InputError, MachineError, messageOf } from '../support/errors.ts';
import { writeWhole } from '../support/host/atomic-write.ts';
import { progress } from '../support/host/processes.ts';
import { withStatus } from '../support/host/status-line.ts';
import { didYouMean, unique } from '../support/text.ts';
import { print } from './shared-flags.ts';

type Options = SuiteOptions & Pick<Config, 'reporter' | 'output'> & { update?: boolean };

/** The one report that is a document, and where it goes: to a file, or else to standard output. */
function documentOf({ reporter = ['pretty'], output }: Options): {
  name?: ReporterName | undefined;
  file?: string | undefined;
} {
  const unknown = reporter.find((name) => !REPORTER_NAMES.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `no reporter "${unknown}"${didYouMean(unknown, REPORTER_NAMES)}; there are ${REPORTER_NAMES.join(', ')}`,
    );
  const [name, another] = unique(reporter.filter((each) => each !== 'pretty' && each !== 'github'));
  if (another) throw new InputError(`one run writes one document, not both ${name} and ${another}`);
  if (output && statSync(output, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`--output ${output} is a folder`);
  return {
    name: name ?? (output ? reporter[0] : undefined),
    file: output ?? (name === 'html' ? 'netproof-report.html' : undefined),
  };
}

function writeDocument(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    // A pipe or a device cannot be replaced.
    if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(file, text);
    else writeWhole(file, text);
  } catch (error) {
    throw new MachineError(`cannot write ${file}: ${messageOf(error)}`);
  }
}

/** Runs scenarios, reports on them, and returns the exit code. */
export async function runAndReport(paths: string[], options: Options, runner = runScenarios): Promise<number> {
  const document = documentOf(options);
  const talks = !document.name || document.file !== undefined;
  // GitHub's runner obeys lines of the log that start with "::", and a scenario's text must stay text.
  const fence =
    talks && (process.env.GITHUB_ACTIONS === 'true' || options.reporter?.includes('github')) ? randomUUID() : undefined;
  const info = { command: ['netproof', ...process.argv.slice(2)], date: new Date(), verbose: options.verbose };
  const told = new Set<string>();
  const onResult = (result: Result) => {
    const key = JSON.stringify([result.file, result.name, result.image, result.renderer?.name, isBad(result)]);
    if (talks && !told.has(key)) print(prettyResult(result, info));
    told.add(key);
  };
  if (fence) print(`::stop-commands::${fence}`);
  let results: Result[];
  try {
    const update = options.update && (await import('../commands/update/update.ts')).runAndUpdate;
    results = await withStatus((show) => {
      const onProgress = ({ done, total, failed }: Tally) =>
        show(`${done} of ${total}${failed > 0 ? `, ${failed} failed` : ''}`);
      const suite = { ...options, evidence: document.name === 'html', onResult, onProgress };
      return update ? update(paths, suite, progress) : runner(paths, suite);
    });
    if (update) results.forEach(onResult);
    if (talks) print(prettySummary(results));
  } finally {
    if (fence) print(`::${fence}::`);
  }
  if (talks && options.reporter?.includes('github')) process.stdout.write(reporters.github(results, info));
  if (document.name && document.file) {
    writeDocument(document.file, reporters[document.name](results, info));
    progress(`wrote ${document.file}`);
  } else if (document.name) process.stdout.write(reporters[document.name](results, info));
  return exitCodeOfAll(results);
}
