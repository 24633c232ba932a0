import { type Command, Option } from 'commander';
import { METHODS, type PlanOptions } from '../commands/plan/options.ts';
import {
  commaSeparated,
  configured,
  type InputFlags,
  withInputOptions,
  withJobs,
  withReportOptions,
} from './shared-flags.ts';

async function planCommand(paths: string[], flags: InputFlags & Pick<PlanOptions, 'upgradeTo'>): Promise<void> {
  const options = await configured(flags);
  const [{ plan }, { runAndReport }, { learnVersions }] = await Promise.all([
    import('../commands/plan/plan.ts'),
    import('./run-and-report.ts'),
    import('../sandbox/image/image.ts'),
  ]);
  await learnVersions(String(flags.upgradeTo ?? ''));
  process.exitCode = await runAndReport(paths, options, plan);
}

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('tell what a new configuration, or a newer systemd, would do to a running machine')
    .usage(
      '[options] <old> <new>\n       netproof plan [options] <path...> --base <rev>\n       netproof plan [options] <path> --upgrade-to <image>',
    )
    .argument('<path...>', 'the old and the new configuration, in any form that check takes')
    .addOption(
      new Option(
        '--by <how>',
        'how to make the change (default: netplan-apply for input that goes through netplan, else reload)',
      ).choices(METHODS),
    )
    .option('--base <rev>', 'take the old configuration from this revision of git')
    .option('--upgrade-to <image>', "put this image's networkd in the place of the running one")
    .option(
      '--keep-reachable <address>',
      'fail if the host with this address is cut off; may be repeated',
      commaSeparated,
    )
    .option('--save <file>', 'keep the change as a scenario')
    .option('--force', 'let --save overwrite a file');
  withReportOptions(withJobs(withInputOptions(command)))
    .option('--each', 'with --base, take each file that is named for a separate machine too')
    .addOption(new Option('--first-boot').hideHelp())
    .action(planCommand);
}
