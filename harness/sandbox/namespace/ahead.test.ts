import { expect, onTestFinished, test } from 'vitest';
import { newestImage } from '../image/image.ts';
import { clockLibraries } from '../native-libraries.ts';
import { endUnused, startAhead, startedAhead } from './ahead.ts';

async function withOneAhead() {
  const [root] = await Promise.all([newestImage.root(), clockLibraries()]);
  onTestFinished(endUnused);
  for (const _ of [1, 2]) startAhead(newestImage.likelyRoot(), 1);
  return root;
}

test('a sandbox that was started ahead is given out once', async () => {
  const root = await withOneAhead();
  await using sandbox = await startedAhead(root);
  expect((await sandbox.channel.ask('echo $HOSTNAME')).output).toBe('netproof\n');
  expect(await startedAhead(root)).toBeUndefined();
});

test('it is not given out for an image that has been built again, nor after the run', async () => {
  const root = await withOneAhead();
  expect(await startedAhead({ ...root, id: 'another' })).toBeUndefined();
  await endUnused();
  expect(await startedAhead(root)).toBeUndefined();
});

test('one that did not come up is not given out', async () => {
  const broken = { ...(await withOneAhead()), id: 'broken', path: '/proc/self/fdinfo' };
  startAhead(broken, 1);
  expect(await startedAhead(broken)).toBeUndefined();
});
