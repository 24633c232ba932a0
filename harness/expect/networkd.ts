import { posix } from 'node:path';
import { z } from 'zod';
import { choice, filled, mapping, oneOrMore } from '../scenario/fields.ts';
import { shortName } from '../scenario/files.ts';
import { type LinkStatus, OPERATIONAL_STATES, SETUP_STATES } from '../state/networkd.ts';
import { address, isAddress } from '../state/values.ts';
import { lookUp, toList } from '../text.ts';
import { type Claim, expectation } from './check.ts';
import { show } from './links.ts';

const list = oneOrMore(filled).optional();
const setting = z.union([filled, z.boolean().transform((on) => (on ? 'yes' : 'no')), z.null()]).optional();

const status = mapping({
  setup: choice(SETUP_STATES).optional(),
  operational: choice(OPERATIONAL_STATES).optional(),
  file: filled.nullable().optional().describe('The .network file that matched, by name or by path'),
  dns: list,
  domains: list,
  'route-domains': list,
  ntp: list,
  llmnr: setting,
  mdns: setting,
  dnssec: setting,
  'dnssec-nta': list,
  timezone: setting.describe('The time zone in the DHCPv4 lease'),
});

const spelling = (value: unknown) => (isAddress(String(value)) ? address(String(value)) : String(value).toLowerCase());

/** A list must be the same in any order. Under `absent`, any one of its items is one too many. */
function same(key: string, expected: unknown, actual: unknown, absent: boolean): boolean {
  if (key === 'file' && typeof actual === 'string') return expected === actual || expected === posix.basename(actual);
  const [wanted, found] = [toList(expected).map(spelling), toList(actual).map(spelling)];
  if (absent && wanted.length > 0) return wanted.some((item) => found.includes(item));
  return wanted.every((item) => found.includes(item)) && found.every((item) => wanted.includes(item));
}

export const networkd = expectation(
  z.record(z.string(), status).describe("networkd's own account of each link"),
  (spec, { absent }) =>
    Object.entries(spec).flatMap(([link, wanted]) =>
      Object.entries(wanted).map(
        ([key, expected]): Claim => ({
          text: `${link} ${key} ${show(expected)}`,
          path: [link, key],
          written: expected,
          link,
          test({ state }) {
            const known = lookUp(state.networkd, link);
            if (!known) return { holds: 'unknown', actual: [`networkd knows no link ${link}`] };
            const actual = known[key as keyof LinkStatus];
            const replacement = key === 'file' && known.file ? shortName(known.file) : actual;
            return {
              holds: same(key, expected, actual, absent),
              actual: [`${link} ${key} ${show(actual)}`],
              replacement,
            };
          },
        }),
      ),
    ),
);
