import { z } from 'zod';
import { expectation } from './check.ts';

/** The judge boots a second machine, and gives this its answer. */
export const sameAsBoot = expectation(
  z.literal(true).describe("The machine's tables must be those of a fresh boot with the files that it has now"),
  () => [
    {
      text: 'the tables of a fresh boot',
      path: [],
      written: true,
      test: () => ({ holds: 'unknown', actual: ['only a sandbox can tell'] }),
    },
  ],
);
