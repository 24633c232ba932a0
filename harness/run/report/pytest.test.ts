/** @module-tag slow */
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { PYTEST } from '../../support/host/packages.ts';
import { quote } from '../../support/text.ts';
import { installForTests } from '../../test/install.ts';
import { BIN, FAILING, folder, PASSING } from '../../test/support.ts';

const [, EXAMPLE] = /```python\n(# test_network\.py\n.*?)```/s.exec(readFileSync('docs/reference/reports.md', 'utf8'));

beforeAll(() => installForTests(PYTEST), 600_000);

/** Runs the manual's example beside these files, with netproof on the PATH. */
async function pytest(files, env = {}) {
  const bin = folder({ netproof: `#!/bin/sh\nexec ${quote(process.execPath)} ${quote(BIN)} "$@"\n` });
  chmodSync(join(bin, 'netproof'), 0o755);
  const { stdout, exitCode } = await execa(PYTEST, ['-v', '-ra', '--color=no'], {
    cwd: folder({ ...files, 'test_network.py': EXAMPLE }),
    env: { ...env, PATH: `${bin}:${process.env.PATH}`, COLUMNS: '200' },
    reject: false,
  });
  const lines = stdout.matchAll(/^test_network\.py::\w+\[(\w+)\.scenario\.yaml\] (\w+)/gm);
  return { stdout, exitCode, outcomes: Object.fromEntries([...lines].map((line) => line.slice(1))) };
}

test("the manual's pytest suite gives each scenario its outcome and netproof's words", async () => {
  const { stdout, exitCode, outcomes } = await pytest({
    'passing.scenario.yaml': PASSING,
    'failing.scenario.yaml': FAILING,
    'broken.scenario.yaml': { expect: { routs: [] } },
    'old.scenario.yaml': { ...PASSING, systemd: '<250' },
    'known.scenario.yaml': { ...FAILING, 'known-failure': { reason: 'on purpose' } },
  });
  expect(outcomes).toEqual({ passing: 'PASSED', failing: 'FAILED', broken: 'ERROR', old: 'SKIPPED', known: 'XFAIL' });
  for (const words of ['missing   default via 192.0.2.9', 'unknown key "routs"', 'only for systemd <250', 'on purpose'])
    expect(stdout).toContain(words);
  expect(exitCode).toBe(1);
});

test('a machine that cannot run the scenario is an error', async () => {
  const cache = join(folder({ file: '' }), 'file/cache');
  const { stdout, outcomes } = await pytest({ 'passing.scenario.yaml': PASSING }, { NETPROOF_CACHE: cache });
  expect(outcomes).toEqual({ passing: 'ERROR' });
  expect(stdout).toContain('netproof exited with 3');
});

test('a suite that finds no scenario does not pass', async () => {
  const { stdout, exitCode } = await pytest({});
  expect(stdout).toContain('AssertionError: found no scenario');
  expect(exitCode).toBe(2);
});
