import { z } from 'zod';
import { expectation } from './check.ts';

/** The judge puts the declarations in its place, once networkd has told which file each link has. */
export const declared = expectation(
  z.literal(true).describe('The machine must have all that its configuration declares, as "netproof check" would ask'),
  () => [
    {
      text: 'all that the configuration declares',
      path: [],
      written: true,
      test: () => ({ holds: 'unknown', actual: ['only a sandbox can tell'] }),
    },
  ],
);
