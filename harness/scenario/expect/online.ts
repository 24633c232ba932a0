import { z } from 'zod';
import { expectation } from './check.ts';

/** The judge has run/online-checks.ts answer it, since the command to run depends on the machine's files. */
export const online = expectation(
  z.boolean().describe('Whether systemd-networkd-wait-online succeeds, so that a boot would not hang there'),
  (wanted) => [
    {
      text: `online: ${wanted}`,
      path: [],
      written: wanted,
      test: () => ({ holds: 'unknown', actual: ['only a sandbox can tell'] }),
    },
  ],
);
