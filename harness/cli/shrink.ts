import type { Command } from 'commander';
import { withStatus } from '../support/host/status-line.ts';
import { forLog, plural, quote } from '../support/text.ts';
import { configured, type InputFlags, print, withInputOptions, withJobs } from './shared-flags.ts';
import { stopSignal, withTimeLimit } from './signals.ts';

interface Flags extends InputFlags {
  save?: string;
  force?: boolean;
  timeLimit?: number;
}

const tell = (text: string) => console.error(forLog(`netproof: ${text}`));

async function shrinkCommand(paths: string[], flags: Flags): Promise<void> {
  const options = await configured(flags);
  const [{ shrink }, { withoutSecrets }] = await Promise.all([
    import('../commands/shrink/shrink.ts'),
    import('../run/report/secrets.ts'),
  ]);
  const signal = stopSignal(options.timeLimit);
  const shrunk = await withStatus((show) => {
    show('running the input as it is');
    return shrink(paths, {
      ...options,
      signal,
      onStart: ({ kind, text, others }) =>
        tell(withoutSecrets(`keeping ${others > 0 ? `the first of ${others + 1} ${kind}s` : `this ${kind}`}: ${text}`)),
      onProgress: ({ pass, tries, lines }) => show(`${plural(lines, 'line')} left; try ${tries}: ${pass}`),
    });
  });
  const { files, links, report, before, after, tries, scenario } = shrunk;
  const listing = Object.entries({ ...files, ...(links && { 'on a machine with': links }) }).map(
    ([name, text]) => `# ${name}\n${text.replaceAll('\r\n', '\n').trimEnd()}\n`,
  );
  print(`${forLog(withoutSecrets(listing.join('\n')))}\n${withoutSecrets(report)}`.trimStart());
  tell(`shrank ${plural(before, 'line')} to ${after} in ${tries} ${tries === 1 ? 'try' : 'tries'}`);
  if (!shrunk.finished) tell(`stopped by ${signal.reason}, so there may be a smaller input`);
  if (!options.save) return;
  if (scenario === undefined) {
    process.exitCode = 1;
    return tell('nothing was saved, since no scenario failed twice in the same way');
  }
  const command = ['netproof', 'run', options.save, ...shrunk.flags].map(quote).join(' ');
  tell(`saved a scenario that fails on ${shrunk.failsOn.join(', ')}: ${command}`);
  for (const warning of shrunk.warnings) tell(`warning: ${warning}`);
}

export function addShrink(program: Command): void {
  const command = program
    .command('shrink')
    .description('find the smallest input that still fails, or still differs between the versions named')
    .argument('<path...>', 'networkd files, cloud-init or netplan input, or a scenario');
  withTimeLimit(withJobs(withInputOptions(command)))
    .option('--save <file>', 'save the smallest input as a scenario that fails')
    .option('--force', 'let --save overwrite a file, unless it is one of the inputs')
    .action(shrinkCommand);
}
