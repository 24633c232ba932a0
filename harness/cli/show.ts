import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { Recording, Refusal } from '../commands/show/recording.ts';
import { InputError } from '../support/errors.ts';
import { forLog } from '../support/text.ts';
import { configured, type InputFlags, lazyImports, print, withInputOptions } from './shared-flags.ts';

interface Flags extends InputFlags {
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
    jsonText,
    record,
    presentDifferences,
    presentOne,
    REPEATS,
    Run,
    readMachineInput,
    refusalDifferences,
    refusalOn,
    row,
    saveScenario,
    scenarioOn,
    scenarioText,
    recordingData,
    tryOut,
  } = await lazyImports();
  const { save, force = false } = options;
  if (save && !force && existsSync(save)) throw new InputError(`${save} exists; --force overwrites it`);
  if (save && options.steps !== undefined) throw new InputError('--save does not go with --steps');
  const machineInput = readMachineInput(paths, options);
  const run = new Run(options);
  if (options.exitCode && run.images.length < 2)
    throw new InputError('--exit-code compares versions: name two or more with --systemd');
  const versions = run.images.map((image) => ({
    image,
    scenario: scenarioOn(run, machineInput.scenario, image),
    repeats: [] as Recording[],
    refusal: undefined as Refusal | undefined,
  }));
  const recordOn = (some: typeof versions) =>
    inParallel(some, defaultJobs(), async ({ image, scenario, repeats }) => {
      repeats.push(await record(run, scenario, image, options.steps, Boolean(save) && image === run.images.at(-1)));
    });
  await inParallel(versions, defaultJobs(), async (version) => {
    version.refusal = await refusalOn(run, version.scenario, version.image);
  });
  const refusals = versions.flatMap(({ refusal }) => refusal ?? []);
  const applied = versions.filter(({ refusal }) => !refusal);
  if (applied.length === 0) throw new InputError(`${refusals.at(-1)?.trouble}\n${refusals.at(-1)?.said}`.trim());
  await recordOn(applied);
  const recordings = applied.map(({ repeats }) => repeats[0] as Recording);
  const isUnfinished = ({ problems }: Recording) => problems.some(({ fatal }) => fatal);
  const compare = () => differences(applied.map(({ repeats }) => repeats));
  for (let count = 1; count < REPEATS && compare().length > 0; count++) await recordOn(applied);
  const found = [...refusalDifferences(refusals), ...compare()];
  const last = recordings.at(-1) as Recording;
  const {
    assumed,
    scenario: { notes },
  } = machineInput;
  if (options.json)
    print(jsonText({ assumed, notes, versions: recordings.map(recordingData), refusals, differences: found }));
  else
    print(
      forLog(
        [
          ...row('assumed', assumed),
          ...row('note', notes),
          versions.length > 1 ? presentDifferences(recordings, found, refusals) : presentOne(last),
        ].join('\n'),
      ),
    );

  const unfinished = recordings.some(isUnfinished);
  if (unfinished || (options.exitCode && found.length > 0)) process.exitCode = 1;
  if (!save) return;
  const notSaved = (why: string) => {
    process.exitCode = 1;
    console.error(forLog(`netproof: nothing was saved, since ${why}`));
  };
  const chosen = versions.at(-1) as (typeof versions)[number];
  if (chosen.refusal) return notSaved(`${chosen.refusal.trouble} on ${chosen.image.name}`);
  while (!unfinished && chosen.repeats.length < REPEATS) await recordOn([chosen]);
  if (unfinished || chosen.repeats.some(isUnfinished)) return notSaved('the tables never came to rest');
  const runs = chosen.repeats.flatMap(({ savable }) => savable ?? []);
  const text = scenarioText({ ...machineInput, scenario: chosen.scenario }, runs, save);
  const failure = await tryOut(run, text, save, chosen.image);
  if (failure !== undefined) return notSaved(`the scenario did not pass when it was run:\n${failure}`);
  const warnings = [...saveScenario(machineInput, text, save, force), ...(runs[0]?.warnings ?? [])];
  if (last.problems.length > 0)
    warnings.push(`it expects a network that did not come up: ${last.problems.map(({ text }) => text).join('; ')}`);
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
    .description("apply a configuration and print the kernel's tables, or how they differ between versions")
    .argument('<path...>', 'a folder of networkd files, single files, a cloud-init or netplan file, or a scenario');
  withInputOptions(command)
    .option('--json', 'print the result as JSON')
    .option('--exit-code', 'exit with status 1 if the versions differ')
    .option('--save <file>', 'write a scenario that expects the result of the last version in --systemd')
    .option('--force', 'let --save overwrite a file')
    .action(show);
}
