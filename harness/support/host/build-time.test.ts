import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { cached } from '../../sandbox/image/cache.ts';
import { folder } from '../../test/support.ts';
import { buildTime, timedWithoutBuilds } from './build-time.ts';
import { memo } from './processes.ts';

let now = 0;
beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => void vi.restoreAllMocks());

const msOf = async (task: () => Promise<unknown>) => (await timedWithoutBuilds(task)).ms;

/** Work that ends when the test says so, `ms` later on the test's clock. */
function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  const build = async () => {
    using _time = buildTime();
    await opened;
  };
  const openAfter = async (ms: number) => {
    now += ms;
    open();
    await turn();
  };
  return { opened, build, openAfter };
}

test('a shared build is left out for all who wait for it, however late they come, and for nobody else', async () => {
  const [inner, outer] = [memo<void>(), memo<void>()];
  const [before, image, after] = [gate(), gate(), gate()];
  const need = () => outer('', () => before.opened.then(() => inner('', image.build)).then(() => after.opened));
  const [first, second, bystander] = [msOf(need), msOf(need), msOf(() => after.opened)];
  await before.openAfter(1);
  now += 500;
  const late = msOf(need);
  await image.openAfter(500);
  await after.openAfter(20);
  expect(await Promise.all([first, second, late, bystander])).toEqual([21, 21, 20, 1021]);
  expect(await msOf(() => need().then(() => (now += 7)))).toBe(7);
});

test('builds that overlap count once', async () => {
  const [one, other] = [gate(), gate()];
  const ms = msOf(() => Promise.all([one.build(), memo<void>()('', other.build)]).then(() => (now += 5)));
  await one.openAfter(100);
  await other.openAfter(100);
  expect(await ms).toBe(5);
});

test('the cache leaves out a build that fails, and the wait for the lock of another builder', async () => {
  const entry = join(folder({}), 'entry');
  const failing = async () => {
    now += 100;
    throw new Error('no');
  };
  expect(await msOf(() => cached(entry, 'it', failing).catch(() => (now += 3)))).toBe(3);
  const make = () =>
    cached(entry, 'it', async () => {
      now += 100;
    });
  expect(await Promise.all([msOf(make), msOf(make)])).toEqual([0, 0]);
});
