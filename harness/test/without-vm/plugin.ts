import { join } from 'node:path';
import { whyNeverVm } from '../../sandbox/vm/availability.ts';
import { groupBy } from '../../support/text.ts';

function printLeftOut(modules) {
  const tests = modules.flatMap(({ children }) => [...children.allTests()]).filter((test) => test.meta().needsVm);
  if (tests.length === 0) return;
  const files = [...groupBy(tests, ({ module }) => module.relativeModuleId)];
  const rows = files.map(([file, { length }]) => `  ${file} (${length})`).sort();
  console.log([`Tests left out because ${whyNeverVm()}: ${tests.length}`, ...rows, ''].join('\n'));
}

const notice = { onTestRunEnd: printLeftOut };

const plugin = {
  name: 'without-vm',
  // One test at a time, so that a child process is put down to the test that started it.
  config: () => ({ test: { setupFiles: [join(import.meta.dirname, 'setup.ts')], maxConcurrency: 1 } }),
  configureVitest({ vitest: { config } }) {
    if (!config.reporters.includes(notice)) config.reporters.push(notice);
  },
};

/**
 * Where there can be no VM, skips each test at the moment that it asks for one, and lists those tests at the end.
 * Elsewhere it is no plugin at all, so it cannot hide a failure.
 */
export const withoutVm = () => (whyNeverVm() ? [plugin] : []);
