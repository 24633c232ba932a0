import { Command } from 'commander';
import { Run } from '../harness/run/cases.ts';
import { findScenarios } from '../harness/scenario/find.ts';
import { messageOf } from '../harness/support/errors.ts';
import { compareAll, type NamedCase, type TallyOptions, withTallyFlags } from './tally.ts';

const program = withTallyFlags(new Command('judge'))
  .description('Runs scenarios with netproof and on the reference machine, and says where the two differ')
  .argument('<paths...>', 'scenario files, or folders of them')
  .parse();

const options = program.opts<TallyOptions>();

/** A file that cannot be read is named, and the others still run. */
function casesOf(run: Run, file: string): NamedCase[] {
  try {
    return run.load(file).map((each) => ({ ...each, name: file }));
  } catch (error) {
    console.log(`${'bad input'.padEnd(13)}${messageOf(error)}`);
    process.exitCode = 2;
    return [];
  }
}

try {
  const run = new Run({ systemd: options.systemd });
  const cases = findScenarios(program.args).flatMap((file) => casesOf(run, file));
  console.log(`\n${await compareAll(run, cases, options)}`);
} catch (error) {
  program.error(messageOf(error), { exitCode: 2 });
}
