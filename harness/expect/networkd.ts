import { posix } from 'node:path';
import { z } from 'zod';
import { choice, filled, mapping, oneOrMore } from '../scenario/fields.ts';
import { shortName } from '../scenario/files.ts';
import { samePath } from '../scenario/units.ts';
import { type LinkStatus, OPERATIONAL_STATES, SETUP_STATES } from '../state/networkd.ts';
import { address, isAddress, switchOf } from '../state/values.ts';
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

const YES_OR_NO: Record<string, string> = { 1: 'yes', 0: 'no' };

/** What each setting can be. Any other value would be absent whatever networkd did. */
const VALUES: Record<string, string[]> = {
  llmnr: ['yes', 'no', 'resolve'],
  mdns: ['yes', 'no', 'resolve'],
  dnssec: ['yes', 'no', 'allow-downgrade'],
};

/** A name server's address, without its port, link or name. */
export const serverAddress = (text: string): string =>
  text.replace(/[%#].*/, '').replace(/^\[(.+)\].*|^(\d+\.[\d.]+):\d+$/, '$1$2');

/** With `bare`, a name server is its address alone, without port, link or name. */
function spelling(key: string, value: unknown, bare = false): string {
  const text = String(value).toLowerCase();
  const host = bare && key === 'dns' ? serverAddress(text) : text;
  if (isAddress(host)) return address(host);
  if (key in VALUES) return lookUp(YES_OR_NO, switchOf(text) ?? text) ?? text;
  return /domains|nta|ntp/.test(key) ? text.replace(/^~(?=.)/, '').replace(/(?<=.)\.$/, '') : text;
}

/** A list must be the same in any order. Under `absent`, any one of its items is one too many. */
function same(key: string, expected: unknown, actual: unknown, absent: boolean): boolean {
  if (key === 'file' && typeof actual === 'string')
    return expected === posix.basename(actual) || samePath(String(expected), actual);
  const spell = (list: unknown, bare = false) => toList(list).map((item) => spelling(key, item, bare));
  const [wanted, found] = [spell(expected), spell(actual)];
  if (absent && wanted.length > 0) return wanted.some((item) => [...found, ...spell(actual, true)].includes(item));
  return wanted.every((item) => found.includes(item)) && found.every((item) => wanted.includes(item));
}

/** Why no link could ever have this value. */
function impossible(key: string, expected: unknown): string | undefined {
  const possible = lookUp(VALUES, key);
  if (expected === null) return undefined;
  if (possible)
    return possible.includes(spelling(key, expected)) ? undefined : `${key} is one of ${possible.join(', ')}`;
  const items = Array.isArray(expected) ? expected.map(String) : [];
  const several = items.find((item) => /[\s,]/.test(item));
  if (several) return `"${several}" is more than one item: write a list`;
  const mustBeAddress = (item: string) => key === 'dns' || (key === 'ntp' && /^[\d.]+$/.test(item));
  const stray = items.find((item) => mustBeAddress(item) && !isAddress(spelling(key, item, true)));
  return stray && `"${stray}" is not an address`;
}

/** The image's own files have numbers from 80, and a renderer may fail to write one of its own. */
function namedBy(key: string, expected: unknown, absent: boolean): Claim['named'] {
  if (typeof expected !== 'string') return undefined;
  if (key === 'timezone' && absent && !Intl.supportedValuesOf('timeZone').includes(expected) && expected !== 'UTC')
    return { noun: 'time zone', name: posix.basename(expected) };
  const name = posix.basename(expected);
  const isOthers = /^[89]\d-/.test(name) || (!absent && /^10-(netplan|cloud-init)-/.test(name));
  return key === 'file' && !isOthers ? { noun: 'file', name } : undefined;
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
          named: namedBy(key, expected, absent),
          test({ state }) {
            const why = impossible(key, expected);
            if (why) return { holds: 'unknown', mistake: true, actual: [why] };
            const known = lookUp(state.networkd, link);
            if (!known) return { holds: 'unknown', actual: [`networkd knows no link ${link}`] };
            const actual = known[key as keyof LinkStatus];
            const replacement = key === 'file' && known.file ? shortName(known.file) : actual;
            // A file's Domains= lists those for routing too, with a tilde.
            const routing = key === 'domains' ? toList(expected).filter((item) => /^~/.test(String(item))) : [];
            return {
              holds:
                same(key, expected, actual, absent) ||
                (absent && routing.length > 0 && same(key, routing, known['route-domains'], true)),
              actual: [`${link} ${key} ${show(actual)}`],
              replacement,
            };
          },
        }),
      ),
    ),
);
