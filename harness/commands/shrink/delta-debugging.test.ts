import { expect, test } from 'vitest';
import { removableParts } from './delta-debugging.ts';

/** Park and Miller's generator. */
function seeded(seed: number): (below: number) => number {
  let state = seed * 7919;
  return (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
}

const SEEDS = Array.from({ length: 200 }, (_, index) => index + 1);
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

test('exactly the parts that are needed stay', async () => {
  for (const seed of SEEDS) {
    const draw = seeded(seed);
    const parts = upTo(draw(60));
    const needed = parts.filter(() => draw(8) === 0);
    const removed = await removableParts(parts, async (gone) => !needed.some((part) => gone.has(part)), 1 + draw(4));
    expect(
      parts.filter((part) => !removed.has(part)),
      `seed ${seed}`,
    ).toEqual(needed);
  }
});

test('whatever the test, the answer held, and is the same for any number of jobs', async () => {
  for (const seed of SEEDS) {
    const parts = upTo(seeded(seed)(40));
    const holds = async (gone: Set<number>) => seeded([...gone].reduce((sum, part) => sum + part ** 3, seed))(3) === 0;
    const [alone, ...others] = await Promise.all([1, 2, 7].map((jobs) => removableParts(parts, holds, jobs)));
    expect(alone.size === 0 || (await holds(alone)), `seed ${seed}`).toBe(true);
    expect(others, `seed ${seed}`).toEqual([alone, alone]);
  }
});

test('one part among a thousand is found in a few dozen tries', async () => {
  let tries = 0;
  await removableParts(upTo(1000), async (gone) => ++tries > 0 && !gone.has(617));
  expect(tries).toBeLessThan(30);
});
