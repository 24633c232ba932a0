import type { Command } from 'commander';
import { configured, type Subjective, withJobs, withReportOptions, withSubjectOptions } from './options.ts';

async function checkCommand(paths: string[], flags: Subjective & { each?: boolean }): Promise<void> {
  const options = await configured(flags);
  const [{ check }, { runAndReport }] = await Promise.all([import('../check/check.ts'), import('./report.ts')]);
  process.exitCode = await runAndReport(paths, options, check);
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('apply configuration, and fail for whatever it declares that the machine lacks')
    .argument('<path...>', 'anything that "show" takes; each folder is a machine');
  withReportOptions(withJobs(withSubjectOptions(command)))
    .option('--each', 'take each file for a machine of its own too')
    .action(checkCommand);
}
