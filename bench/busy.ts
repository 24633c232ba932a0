import { availableParallelism } from 'node:os';
import { execa } from 'execa';
import { withParentDeathSignal } from '../harness/support/host/processes.ts';

/** Works beside a busy loop for each core. */
export async function whileBusy(work: () => Promise<void>): Promise<void> {
  const hogs = Array.from({ length: availableParallelism() }, () =>
    execa(...withParentDeathSignal(['sh', '-c', 'while :; do :; done']), { reject: false }),
  );
  try {
    await work();
  } finally {
    for (const hog of hogs) hog.kill();
  }
}
