// Remembers which features the host's kernel has been found to offer. What it lacks is always tried again, since a module
// may have been installed. If one is taken away, the kernel's refusal sends the scenario elsewhere.
import { existsSync, mkdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readIfPresent } from '../support/host/paths.ts';
import { digest, entriesOf, entryFolder } from './image/cache.ts';

/** An answer holds for one boot, and for one user in one container, since several may share the cache. */
function markOf(question: string): string {
  const boot = digest(readIfPresent('/proc/sys/kernel/random/boot_id') ?? '');
  const asker = digest(question, String(process.getuid?.()), readlinkSync('/proc/self/ns/mnt'));
  return join(entryFolder('trials', `features-${boot}`), asker);
}

/** Whether something is offered. `trial` runs unless it has said yes before. */
export async function isOffered(question: string, trial: () => Promise<boolean>): Promise<boolean> {
  const mark = markOf(question);
  if (existsSync(mark)) return true;
  if (!(await trial())) return false;
  try {
    for (const stale of entriesOf('trials', 'features'))
      if (stale !== dirname(mark)) rmSync(stale, { recursive: true });
    mkdirSync(dirname(mark), { recursive: true, mode: 0o700 });
    writeFileSync(mark, '');
  } catch {
    // A cache that cannot be written costs only time.
  }
  return true;
}
