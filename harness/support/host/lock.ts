import { once } from 'node:events';
import { execa } from 'execa';
import { MachineError } from '../errors.ts';
import { buildTime } from './build-time.ts';
import { progress, withParentDeathSignal } from './processes.ts';

/** Holds `flock` on a file. The kernel lets go when we die, so there is no stale lock to clear. */
async function flock(path: string, what: string): Promise<AsyncDisposable> {
  const holder = execa(...withParentDeathSignal(['flock', '--no-fork', path, 'sh', '-c', 'echo; read -r _']), {
    reject: false,
  });
  const notice = setTimeout(() => progress(`waiting for another run that is making ${what}`), 2000);
  const held = await Promise.race([once(holder.stdout, 'data').then(() => true), holder.then(() => false)]);
  clearTimeout(notice);
  if (!held) throw new MachineError(`cannot lock ${path}: ${(await holder).stderr || (await holder).shortMessage}`);
  return {
    async [Symbol.asyncDispose]() {
      holder.stdin.end();
      await holder;
    },
  };
}

/** The lock under which `what` is made. Waiting for it and holding it are both build time. */
export async function lock(path: string, what: string): Promise<AsyncDisposable> {
  const time = buildTime();
  const held = await flock(path, what).catch((error) => {
    time[Symbol.dispose]();
    throw error;
  });
  return {
    async [Symbol.asyncDispose]() {
      using _time = time;
      await held[Symbol.asyncDispose]();
    },
  };
}
