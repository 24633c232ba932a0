import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { folder } from '../test/support.ts';
import { isOffered } from './known-features.ts';

function useCache(path) {
  vi.stubEnv('NETPROOF_CACHE', path);
  onTestFinished(() => vi.unstubAllEnvs());
}

test('a yes is kept for its own question, and a no is asked again', async () => {
  useCache(folder());
  const answers = [];
  for (const [question, answer] of [
    ['a', false],
    ['a', true],
    ['a', false],
    ['b', false],
  ])
    answers.push(await isOffered(question, async () => answer));
  expect(answers).toEqual([false, true, true, false]);
});

test('the answers of an earlier boot go', async () => {
  const cache = folder({ 'trials/features-0/a': '' });
  useCache(cache);
  await isOffered('a', async () => true);
  expect(existsSync(join(cache, 'trials/features-0'))).toBe(false);
});

test('a cache that cannot be written changes no answer', async () => {
  useCache(join(folder({ file: '' }), 'file'));
  expect(await isOffered('a', async () => true)).toBe(true);
});
