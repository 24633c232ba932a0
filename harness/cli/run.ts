import type { Command } from 'commander';
import { InputError } from '../support/errors.ts';
import {
  configured,
  type SharedFlags,
  shard,
  wholeNumber,
  withJobs,
  withReportOptions,
  withRunOptions,
} from './shared-flags.ts';

interface Flags extends SharedFlags {
  repeat?: number;
  shard?: [number, number];
  filter?: string;
  update?: boolean;
  watch?: boolean;
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const options = await configured(flags);
  if (options.update && (options.shard || options.repeat))
    throw new InputError('--update goes with neither --shard nor --repeat');
  const { runAndReport } = await import('./run-and-report.ts');
  process.exitCode = await runAndReport(paths, options);
  if (!options.watch) return;
  const { watchScenarios } = await import('./watch.ts');
  await watchScenarios(paths, Object.values(options.rendererSource ?? {}), (changed) => runAndReport(changed, options));
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run scenarios, which are tests written as *.scenario.yaml files')
    .argument('[path...]', 'scenario files, or folders to search for them (default: the working folder)');
  withReportOptions(withJobs(withRunOptions(command)))
    .option('-t, --filter <text>', 'run only the scenarios with this text in their name')
    .option('--repeat <n>', 'run each scenario n times, and report how often it failed', wholeNumber(1, 100_000))
    .option('--shard <i/n>', 'split the work into n parts, and run only part i', shard)
    .option('--update', 'rewrite the expectations that fail, to match what was found')
    .option('--watch', 'run again when a file changes')
    .action(run);
}
