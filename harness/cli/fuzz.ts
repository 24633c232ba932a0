import type { Command } from 'commander';
import type { FuzzOptions, FuzzReport } from '../commands/fuzz/options.ts';
import { progress } from '../support/host/processes.ts';
import { hasStatusLine, withStatus } from '../support/host/status-line.ts';
import { forLog, indent, plural } from '../support/text.ts';
import {
  commaSeparated,
  configured,
  print,
  type SharedFlags,
  shard,
  wholeNumber,
  withJobs,
  withRunOptions,
} from './shared-flags.ts';
import { stopSignal, withTimeLimit } from './signals.ts';

/** How often a log that is no terminal hears how far we are. */
const LOG_MS = 30_000;

const tally = ({ inputs, findings }: FuzzReport) =>
  `${plural(inputs, 'input')}, ${plural(findings.length, 'new finding')}`;

function closingLines(report: FuzzReport): string[] {
  const { seed, known, mended, unsteady, unchecked, errors, ms } = report;
  return [
    ...known.map((file) => `known     ${file}`),
    ...mended.map((file) => `mended    ${file} no longer fails; move it to your tests, or delete it`),
    ...unsteady.map((index) => `unsteady  input ${index + 1} failed, but not twice more, so nothing was saved`),
    ...unchecked.map(({ reason, inputs }) => `unchecked in ${plural(inputs, 'input')}, ${reason}`),
    ...errors.map(({ reason, inputs }) => `error     ${plural(inputs, 'input')} could not run: ${reason}`),
    ...(report.blocked ? ['A finding fails with any link at all. Nothing else can be tried until it is mended.'] : []),
    ...(report.inputs === 0 ? ['No new input was tried to its end.'] : []),
    `${tally(report)}, ${known.length} known, ${mended.length} mended, in ${(ms / 1000).toFixed(1)} s with --seed ${seed}`,
  ];
}

async function fuzzCommand(flags: SharedFlags & FuzzOptions & { json?: boolean }): Promise<void> {
  const options = await configured(flags);
  const [{ fuzz }, { details }] = await Promise.all([
    import('../commands/fuzz/fuzz.ts'),
    import('../run/report/text.ts'),
  ]);
  let latest = 'starting';
  // Shrinking one input in a VM may take minutes, in which nothing else is said.
  const ticker = hasStatusLine() ? undefined : setInterval(() => progress(latest), LOG_MS).unref();
  const report = await withStatus((show) =>
    fuzz({
      ...options,
      signal: stopSignal(),
      onProgress(sofar, doing) {
        if (doing === 'starting') progress(`generating ${sofar.formats.join(' and ')} input with --seed ${sofar.seed}`);
        latest = tally(sofar) + (doing === 'shrinking' ? '; shrinking another' : '');
        show(latest);
      },
      onFinding({ name, alike, result }) {
        const others = alike.length > 0 ? `\nalike     it also fails with ${alike.join(', ')}` : '';
        if (!options.json) print(forLog(`NEW   ${name}\n${indent(details(result) + others, '  ')}\n`));
      },
    }),
  ).finally(() => clearInterval(ticker));
  print(options.json ? JSON.stringify(report, null, 2) : forLog(closingLines(report).join('\n')));
  process.exitCode = report.errors.length > 0 ? 3 : Number(report.findings.length > 0);
}

export function addFuzz(program: Command): void {
  const command = program
    .command('fuzz')
    .description("generate valid configuration, to find a renderer's bugs or where versions of systemd differ")
    .option('--with <renderer>', 'the renderer to test; without one, the versions given by --systemd are compared')
    .option('--histories', 'take each machine through edits and disturbances, and hold its end against a fresh boot')
    .option(
      '--format <name>',
      'the format to generate: netplan, cloud-init-v2 or cloud-init-v1; may be repeated (default: all that the renderer takes)',
      commaSeparated,
    )
    .option(
      '--seed <n>',
      'the same seed gives the same inputs (default: a random one)',
      wholeNumber(0, Number.MAX_SAFE_INTEGER),
    )
    .option('--runs <n>', 'how many inputs to try (default: 100, or unlimited with --time-limit)', wholeNumber(0, 1e9))
    .option(
      '--out <folder>',
      'where to save findings; those already there are not reported as new (default: netproof-findings)',
    )
    .option('--shard <i/n>', 'split the inputs into n parts, and try only part i', shard);
  withJobs(withRunOptions(withTimeLimit(command)))
    .option('--json', 'print the result as JSON')
    .action(fuzzCommand);
}
