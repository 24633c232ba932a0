import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { codeOf, exitCodeOf, InputError, MachineError, messageOf } from '../support/errors.ts';
import { forLog } from '../support/text.ts';
import { makeProgram } from './program.ts';
import { leaveOnSignals } from './signals.ts';

function fail(error: unknown): void {
  const foreseen = error instanceof InputError || error instanceof MachineError || codeOf(error);
  if (!(error instanceof CommanderError))
    console.error(`netproof: ${forLog(foreseen ? messageOf(error) : String((error as Error)?.stack ?? error))}`);
  process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : exitCodeOf(error);
}

leaveOnSignals();
process.stdout.on('error', () => process.exit(128 + constants.signals.SIGPIPE));
// Node would exit with 1, which here is a verdict.
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

void makeProgram().parseAsync().catch(fail);
