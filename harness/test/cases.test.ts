import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { slow, testEach } from './slow.ts';
import { netproof } from './support.ts';

/** The first of each group is quick, unless it names an older version. */
const casesIn = (folder) =>
  readFileSync(join(folder, 'cases.txt'), 'utf8')
    .split('\n\n')
    .flatMap((group) =>
      group
        .split('\n')
        .filter((line) => /^\d/.test(line))
        .map((line) => line.split(' | ').reverse())
        .map((row, index) => (index === 0 && !row[1].includes('247,') ? row : slow(row))),
    );

describe.each(['readers', 'changes'])('the exit codes of %s', (name) => {
  const folder = join(import.meta.dirname, name);
  testEach(casesIn(folder))('%s', async (_truth, args, codes) => {
    const { exitCode, all } = await netproof(args.split(' '), { cwd: join(folder, 'inputs') });
    expect(codes.split(',').map(Number), all).toContain(exitCode);
  });
});
