import { defineConfig } from 'vitest/config';
import { netproof } from './harness/vitest/plugin.ts';

const systemd = process.env.NETPROOF_TEST_SYSTEMD ?? '247,252,257';

// Scenarios share nothing but caches, so a worker need not start afresh for each file.
const scenarios = (name: string, folder: string, backend: 'auto' | 'container' | 'vm') => ({
  plugins: [netproof({ systemd, backend })],
  test: { name, include: [`${folder}/**/*.scenario.yaml`], isolate: false },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      { plugins: [netproof()], test: { name: 'harness', include: ['harness/**/*.test.ts'], maxConcurrency: 2 } },
      scenarios('catalogue', 'scenarios', 'auto'),
      scenarios('container', 'scenarios/routes', 'container'),
      scenarios('vm', 'scenarios/routes', 'vm'),
    ],
  },
});
