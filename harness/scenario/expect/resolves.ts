import { z } from 'zod';
import { addressOf } from '../../kernel/networkd/json-description.ts';
import { address } from '../../kernel/values.ts';
import { MachineError } from '../../support/errors.ts';
import { unique } from '../../support/text.ts';
import { hostName, oneOrMore, parsed } from '../../support/yaml/schema-fields.ts';
import { askResolved, replyOf } from './ask-resolved.ts';
import { type Claim, expectation } from './check.ts';
import { show } from './links.ts';
import { same } from './networkd-values.ts';

type Found = [addresses: [link: number, family: number, bytes: number[]][]];

/** A server said no, or there is none to ask. Any other error may stand for an answer that came too late. */
const NO_ADDRESS = /not found$|does not have any RR|NXDOMAIN|REFUSED|No appropriate name servers|Network is down/;

export const resolves = expectation(
  z
    .record(hostName, oneOrMore(parsed(address)))
    .describe('Maps each name to all the addresses that systemd-resolved must find for it. [] asks that it finds none'),
  (spec, { absent }) => {
    const probe = askResolved('names', Object.keys(spec));
    return Object.entries(spec).map(
      ([name, expected], index): Claim => ({
        text: `${name} resolves to ${show(expected)}`,
        path: [name],
        written: expected,
        probe,
        test({ answer }) {
          const reply = replyOf<Found>(answer, index);
          if ('error' in reply && !NO_ADDRESS.test(reply.error))
            throw new MachineError(
              `"${name}" cannot be judged, since no name server answered systemd-resolved (${reply.error}). A peer answers if it has "names"`,
            );
          const found = 'data' in reply ? unique(reply.data[0].map(([, , bytes]) => addressOf(bytes))).sort() : [];
          return {
            holds: same('addresses', expected, found, absent),
            actual: [
              'data' in reply ? `${name} resolves to ${show(found)}` : `${name} does not resolve: ${reply.error}`,
            ],
            replacement: found.length === 1 ? found[0] : found,
          };
        },
      }),
    );
  },
);
