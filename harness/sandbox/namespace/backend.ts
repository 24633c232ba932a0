import { MachineError } from '../../support/errors.ts';
import { memo } from '../../support/host/processes.ts';
import { requireUserNamespaces, SANDBOX_TOOLS } from '../../support/host/user-namespaces.ts';
import { probeHostKernel } from '../kernel-features.ts';
import { clockLibraries } from '../native-libraries.ts';
import type { Backend } from '../sandbox.ts';
import { hasStartedOne, startedAhead } from './ahead.ts';
import { runsUdev, startNamespace } from './start.ts';

const checks = memo<void>();

export const namespace: Backend = {
  name: 'namespace',
  provides: [],
  tools: () => [...SANDBOX_TOOLS, 'flock'],
  check: () =>
    checks('', async () => {
      if (process.platform !== 'linux') throw new MachineError('netproof needs Linux');
      if (!(await hasStartedOne())) await requireUserNamespaces();
    }),
  canEscape: async () => false,
  lacks: async (features, root) => [
    ...features.filter((feature) => feature === 'udev' && !runsUdev(root)),
    ...(await probeHostKernel('namespace', features, root, async () => startNamespace(root))),
  ],
  async start(root, _virtual, roots) {
    const ready = roots?.size ? undefined : await startedAhead(root);
    if (ready) return ready;
    const libraries = await clockLibraries();
    return startNamespace(root, runsUdev(root), 'paths' in libraries ? libraries.paths : [], roots);
  },
};
