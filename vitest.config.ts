import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { netproof } from './harness/api/vitest/plugin.ts';
import { catalogue } from './harness/test/catalogue/plugin.ts';
import { withoutVm } from './harness/test/without-vm/plugin.ts';

const tags = [{ name: 'slow', description: 'Booted VMs, containers, other versions, long waits and sweeps.' }];

export default defineConfig({
  test: {
    tags,
    // A scenario spends part of its time waiting for timers.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        plugins: [netproof({ systemd: 257 }), ...withoutVm()],
        test: {
          name: 'harness',
          include: ['{harness,bench}/**/*.test.ts', 'harness/test/quick/*.scenario.yaml'],
          tags,
          maxConcurrency: 2,
        },
      },
      {
        plugins: [catalogue(), ...withoutVm()],
        // Scenarios share nothing but caches, so a worker need not start afresh for each file.
        test: { name: 'catalogue', include: ['scenarios/**/*.scenario.yaml'], tags, isolate: false },
      },
    ],
  },
});
