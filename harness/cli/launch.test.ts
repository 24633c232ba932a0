import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, netproof } from '../test/support.ts';

async function help(cache) {
  const { exitCode, stdout } = await netproof(['run', '--help'], { env: { NETPROOF_CACHE: cache } });
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('Usage: netproof run')]);
}

test('compiled code is kept, used again, and replaced if it is damaged', async () => {
  const cache = folder();
  const file = join(cache, 'code/run');
  await help(cache);
  const first = statSync(file).ino;
  await help(cache);
  expect(statSync(file).ino).toBe(first);

  const damaged = readFileSync(file).fill(0xff, 1000, 100_000);
  writeFileSync(file, damaged);
  await help(cache);
  expect(readFileSync(file).equals(damaged)).toBe(false);
});

test('it makes no cache for that alone, and keeps nothing for a mistyped command', async () => {
  const cache = folder();
  await help(join(cache, 'new'));
  expect((await netproof(['rnu'], { env: { NETPROOF_CACHE: cache } })).exitCode).toBe(2);
  expect(['new', 'code'].filter((name) => existsSync(join(cache, name)))).toEqual([]);
});

test('the bundle comes with the licence of each library in it', () => {
  const notices = readFileSync('dist/bundle/LICENSES', 'utf8');
  for (const name of ['commander', 'execa', 'yaml', 'zod']) expect(notices).toContain(`== ${name} `);
});
