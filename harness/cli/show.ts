import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { Sight } from '../author/sight.ts';
import { InputError } from '../errors.ts';
import { printable } from '../text.ts';
import { configured, loadAuthoring, print, type Subjective, withSubjectOptions } from './options.ts';

interface Flags extends Subjective {
  json?: boolean;
  exitCode?: boolean;
  save?: string;
  force?: boolean;
}

async function show(paths: string[], flags: Flags): Promise<void> {
  const options = await configured(flags);
  const {
    defaultJobs,
    differences,
    inParallel,
    look,
    presentDifferences,
    presentOne,
    Run,
    readSubject,
    row,
    saveScenario,
    sightData,
  } = await loadAuthoring();
  const { save, force = false } = options;
  if (save && !force && existsSync(save)) throw new InputError(`${save} exists; --force overwrites it`);
  if (save && options.steps !== undefined) throw new InputError('--save does not go with --steps');
  const subject = readSubject(paths, options);
  const run = new Run(options);
  if (options.exitCode && run.images.length < 2)
    throw new InputError('--exit-code compares versions: name two or more with --systemd');
  const sights: Sight[] = [];
  await inParallel(run.images, defaultJobs(), async (image, index) => {
    sights[index] = await look(run, subject.scenario, image, options.steps);
  });
  const found = differences(sights);
  const last = sights.at(-1) as Sight;
  const {
    assumed,
    scenario: { notes },
  } = subject;
  if (options.json)
    print(JSON.stringify({ assumed, notes, versions: sights.map(sightData), differences: found }, null, 2));
  else
    print(
      printable(
        [
          ...row('assumed', assumed),
          ...row('note', notes),
          sights.length > 1 ? presentDifferences(sights, found) : presentOne(last),
        ].join('\n'),
      ),
    );

  const unfinished = sights.some(({ problems }) => problems.some(({ fatal }) => fatal));
  if (unfinished || (options.exitCode && found.length > 0)) process.exitCode = 1;
  if (!save) return;
  if (unfinished) return console.error('netproof: nothing was saved, since the tables never came to rest');
  const warnings = saveScenario(subject, last, save, force);
  if (!/\.scenario\.ya?ml$/.test(save))
    warnings.push('in a folder, "netproof run" finds only files named *.scenario.yaml');
  console.error(
    [
      `netproof: saved what ${last.image} did as ${save}`,
      ...warnings.map((warning) => `netproof: warning: ${warning}`),
    ].join('\n'),
  );
}

export function addShow(program: Command): void {
  const command = program
    .command('show')
    .description('apply configuration and print the tables; with several versions, how they differ')
    .argument('<path...>', 'a folder of networkd files, single files, a cloud-init or netplan file, or a scenario');
  withSubjectOptions(command)
    .option('--json', 'print the same as data')
    .option('--exit-code', 'exit with 1 if the versions differ')
    .option('--save <file>', 'write a scenario of what the last version named did')
    .option('--force', 'let --save overwrite a file')
    .action(show);
}
