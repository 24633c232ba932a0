import { once } from 'node:events';
import { execa } from 'execa';
import { MachineError } from '../errors.ts';
import { progress, tethered } from './processes.ts';

/** Holds `flock` on a file. The kernel lets go when we die, so there is no stale lock to clear. */
export async function lock(path: string, what: string): Promise<AsyncDisposable> {
  const holder = execa(...tethered(['flock', '--no-fork', path, 'sh', '-c', 'echo; read -r _']), { reject: false });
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
