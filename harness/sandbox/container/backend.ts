import { probeHostKernel } from '../features.ts';
import type { Backend } from '../sandbox.ts';
import { engine, podmanTools } from './engine.ts';

export const container: Backend = {
  name: 'container',
  provides: ['udev', 'units', 'accounts'],
  tools: podmanTools,
  check: async () => void (await engine()),
  canEscape: async () => (await engine()).rootful,
  lacks: (features, root) => probeHostKernel('container', features, root, () => container.start(root)),
  // testcontainers takes a third of a second to load.
  start: async (root) => (await import('./start.ts')).startContainer(root),
};
