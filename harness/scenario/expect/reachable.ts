import { address, linkName } from '../../kernel/values.ts';
import { lines, quote } from '../../support/text.ts';
import { type Claim, expectation } from './check.ts';
import { rowsOf, rowsSchema } from './list-or-text-block.ts';

/** An answer ends the wait. Silence is believed once the kernel's three tries at address resolution are over. */
const SECONDS = { expected: 10, absent: 4 };

export const reachable = expectation(
  rowsSchema.describe('Addresses of peers that must answer a ping'),
  (value, context) =>
    rowsOf(value, context).map(({ text, path, row }): Claim => {
      const [host = '', zone] = text.split('%');
      const target = context.at(path, () => address(host) + (zone ? `%${linkName(zone)}` : ''), row);
      return {
        text,
        path,
        row,
        written: text,
        links: zone ? [zone] : [],
        probe: {
          command: `ping -n -c 1 -w ${SECONDS[context.absent ? 'absent' : 'expected']} ${quote(target)}`,
          builtin: true,
        },
        test({ answer }) {
          const silent =
            answer.status === 1 || /unreachable|No route|Permission denied|Invalid argument/.test(answer.stdout);
          const actual = lines(answer.stdout).filter((line) => !/^(PING|---|rtt)/.test(line));
          return { holds: answer.status === 0 || (silent ? false : 'unknown'), actual };
        },
      };
    }),
);
