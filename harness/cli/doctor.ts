import { Argument, type Command } from 'commander';
import { configured, print, type SharedFlags, withCacheOptions } from './shared-flags.ts';

async function doctor(only: string[], flags: SharedFlags & { install?: boolean; json?: boolean }): Promise<void> {
  await configured(flags);
  const { examine, install, suffices } = await import('../commands/doctor/doctor.ts');
  if (flags.install) await install(only);
  const findings = await examine(only);
  if (flags.json) print(JSON.stringify(findings, null, 2));
  else
    for (const { subject, ok, text } of findings)
      print(`${ok ? 'ok ' : 'NO '} ${subject.padEnd(10)} ${text.replaceAll('\n', `\n${' '.repeat(15)}`)}`);
  process.exitCode = suffices(findings, only) ? 0 : 3;
}

export function addDoctor(program: Command): void {
  const command = program
    .command('doctor')
    .description('tell what this machine can run, and the command that mends each gap');
  withCacheOptions(
    command.addArgument(
      new Argument('[backend...]', 'only these, and all of them must work').choices(['namespace', 'container', 'vm']),
    ),
  )
    .option('--install', 'install the missing system packages, as root or with a sudo that asks for no password')
    .option('--json', 'print the result as JSON')
    .action(doctor);
}
