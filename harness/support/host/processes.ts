import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { execa } from 'execa';
import { MachineError } from '../errors.ts';
import { forLog, lastLines } from '../text.ts';
import { Work } from './build-time.ts';

/** Wraps a command so that the kernel ends it when we die, even by SIGKILL. */
export const withParentDeathSignal = (command: string[], signal = 'KILL'): [string, string[]] => [
  'setpriv',
  ['--pdeathsig', signal, ...command],
];

/** Says whether a child and its pipes keep Node from leaving. */
export function keepNodeAlive(child: Pick<ChildProcess, 'ref' | 'unref'> & { stdio: unknown[] }, hold: boolean): void {
  for (const handle of [child, ...(child.stdio as (Socket | null)[])]) handle?.[hold ? 'ref' : 'unref']?.();
}

/** Runs a tool to its end. Its failure is this machine's, and is told in the tool's own words. */
export async function runTool(command: string[], cwd?: string): Promise<string> {
  const result = await execa(...withParentDeathSignal(command), {
    reject: false,
    stdin: 'ignore',
    ...(cwd && { cwd }),
  });
  if (!result.failed) return result.stdout;
  throw new MachineError(`${command[0]} failed: ${lastLines(result.stderr, 8) || result.shortMessage}`);
}

/**
 * Remembers a promise for each of the last `most` keys. A rejection is remembered too: a build that failed is not tried
 * for each scenario. The time that `make` spends on builds is build time for every caller that waits for it.
 */
export function memo<T>(most = Number.POSITIVE_INFINITY): (key: string, make: () => Promise<T>) => Promise<T> {
  const known = new Map<string, { work: Work; promise: Promise<T> }>();
  return (key, make) => {
    const { work = new Work(), promise = work.run(make) } = known.get(key) ?? {};
    known.set(key, { work, promise });
    if (known.size > most) known.delete(known.keys().next().value as string);
    work.follow(promise);
    return promise;
  };
}

/** `promise`, or the rejection that `late` makes once `ms` have passed. */
export function withDeadline<T>(promise: Promise<T>, ms: number, late: () => Error): Promise<T> {
  let timer: NodeJS.Timeout;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(late()), ms);
  });
  return Promise.race([promise, deadline]).finally(() => clearTimeout(timer));
}

/** As `Promise.all`, but it rejects only once all have ended, so that none is left running. */
export async function allEnded<T extends unknown[]>(
  promises: [...{ [Index in keyof T]: Promise<T[Index]> }],
): Promise<T> {
  await Promise.allSettled(promises);
  return Promise.all(promises) as Promise<T>;
}

/** Tells the user of slow work. Standard output is kept for results. */
export function progress(text: string): void {
  process.stderr.write(`netproof: ${forLog(text).replaceAll('\n', ' ')}\n`);
}
