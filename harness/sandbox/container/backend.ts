import { MachineError, messageOf } from '../../support/errors.ts';
import { memo } from '../../support/host/processes.ts';
import { engine, podmanTools } from '../engine/engine.ts';
import type { Root } from '../image/image.ts';
import { probeHostKernel } from '../kernel-features.ts';
import type { Backend } from '../sandbox.ts';

const trials = memo<void>();

/** Without root, an engine may answer and still be unable to boot systemd. `auto` must know that, to go on to the VM. */
async function tryBoot(root: Root): Promise<void> {
  try {
    await (await container.start(root)).stop();
  } catch (error) {
    const needs = 'a delegated cgroup v2 tree and a writable /sys';
    throw new MachineError(
      `this engine runs without root and cannot boot systemd, which needs ${needs}; the VM backend does without. ${messageOf(error)}`,
    );
  }
}

export const container: Backend = {
  name: 'container',
  provides: ['units', 'accounts'],
  tools: podmanTools,
  check: async () => void (await engine()),
  canEscape: async () => (await engine()).rootful,
  async lacks(features, root) {
    if (!(await engine()).rootful) await trials('', () => tryBoot(root));
    return probeHostKernel('container', features, root, () => container.start(root));
  },
  // testcontainers takes a third of a second to load.
  start: async (root, _virtual, roots) => (await import('./start.ts')).startContainer(root, roots),
};
