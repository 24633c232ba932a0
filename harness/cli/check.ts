import type { Command } from 'commander';
import { configured, type InputFlags, withInputOptions, withJobs, withReportOptions } from './shared-flags.ts';

async function checkCommand(paths: string[], flags: InputFlags & { each?: boolean }): Promise<void> {
  const options = await configured(flags);
  const [{ check }, { runAndReport }] = await Promise.all([
    import('../commands/check/check.ts'),
    import('./run-and-report.ts'),
  ]);
  process.exitCode = await runAndReport(paths, options, check);
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('apply a configuration, and fail if the machine lacks anything that it declares')
    .argument(
      '[path...]',
      'networkd files, cloud-init or netplan input, or a scenario; each folder is checked as a separate machine',
    );
  withReportOptions(withJobs(withInputOptions(command)))
    .option('--each', 'check each file that is named as a separate machine too')
    .option('--changed', 'take the paths for changed files, as a commit hook gets them, and check their machines')
    .option('--first-boot', 'judge the first boot and its traffic, and leave out the disturbances')
    .action(checkCommand);
}
