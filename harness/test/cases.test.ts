import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { slow, testEach } from '../slow.ts';
import { netproof } from '../support.ts';

/** The first of each group is quick. */
const CASES = readFileSync(join(import.meta.dirname, 'cases.txt'), 'utf8')
  .split('\n\n')
  .flatMap((group) =>
    group
      .split('\n')
      .filter((line) => /^\d/.test(line))
      .map((line) => line.split(' | ').reverse())
      .map((row, index) => (index === 0 ? row : slow(row))),
  );

testEach(CASES)('%s', async (_truth, args, codes) => {
  const { exitCode, all } = await netproof(args.split(' '), { cwd: join(import.meta.dirname, 'inputs') });
  expect(codes.split(',').map(Number), all).toContain(exitCode);
});
