import { availableParallelism } from 'node:os';
import { relative } from 'node:path';
import { defineConfig } from 'vitest/config';
import { loadCatalogue } from './bench/catalogue/catalogue.ts';
import { netproof, type PluginOptions } from './harness/api/vitest/plugin.ts';
import { longWaitOf } from './harness/run/long-waits.ts';
import { needsOf } from './harness/sandbox/needs.ts';
import { withoutVm } from './harness/test/without-vm/plugin.ts';

/** What a minimal host kernel leaves to the VM. On 247 and 252 these are left to `npm run test:matrix`. */
const FOR_THE_VM = /^(hardware|bridge VLANs|kind (?!veth|bridge|macvlan|vxlan|tun|tap))/;

const needingVm = loadCatalogue()
  .filter((scenario) => longWaitOf(scenario) || needsOf(scenario, 257).some(({ what }) => FOR_THE_VM.test(what)))
  .map(({ source }) => relative('.', source.file));

// Scenarios share nothing but caches, so a worker need not start afresh for each file.
const scenarios = (name: string, folder: string, options: PluginOptions, exclude: string[] = []) => ({
  plugins: [netproof(options), ...withoutVm()],
  test: { name, include: [`${folder}/**/*.scenario.yaml`], exclude, isolate: false },
});

export default defineConfig({
  test: {
    // A scenario spends part of its time waiting for timers.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        plugins: [netproof(), ...withoutVm()],
        test: { name: 'harness', include: ['{harness,bench}/**/*.test.ts'], maxConcurrency: 2 },
      },
      scenarios('newest', 'scenarios', { systemd: 257 }),
      scenarios('older', 'scenarios', { systemd: [247, 252] }, needingVm),
      // The contract tests cover each backend on each version.
      scenarios('container', 'scenarios/routes', { systemd: 257, backend: 'container' }),
      scenarios('vm', 'scenarios/routes', { systemd: 257, backend: 'vm' }, [
        '**/!(device-route|squashed*|multipath*).*.yaml',
      ]),
    ],
  },
});
