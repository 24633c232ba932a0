import { constants } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import { timespanOf } from '../support/scalars.ts';

let windUp: ((code: number) => void) | undefined;

/** Every child is tied to this process, so leaving is all the cleaning up there is to do. */
export function leaveOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => (windUp ?? process.exit)(128 + constants.signals[signal]));
}

/** npm passes on the Ctrl-C that the terminal has already sent us. */
const ECHO_MS = 500;

/** Aborted by the time limit or by the first signal, so that a command can keep what it has. A second signal ends it. */
export function stopSignal(timeLimitMs?: number): AbortSignal {
  const controller = new AbortController();
  if (timeLimitMs !== undefined) setTimeout(() => controller.abort('the time limit'), timeLimitMs).unref();
  windUp = (code) => {
    windUp = () => undefined;
    setTimeout(() => (windUp = undefined), ECHO_MS).unref();
    process.once('exit', () => (process.exitCode = code));
    controller.abort('an interrupt');
  };
  return controller.signal;
}

function timeLimit(text: string): number {
  const ms = timespanOf(text) ?? 0;
  if (ms > 0 && ms <= 7 * 24 * 3_600_000) return ms;
  throw new InvalidArgumentError('Expected a time such as 90s, 10min or 1h, of up to a week.');
}

export const withTimeLimit = (command: Command): Command =>
  command.option('--time-limit <time>', 'stop after this long, such as 90s or 10min, and keep the results', timeLimit);
