import { posix } from 'node:path';
import { samePath } from '../../kernel/networkd/paths.ts';
import { address, isAddress, switchOf } from '../../kernel/values.ts';
import { lookUp, toList } from '../../support/text.ts';
import type { Claim } from './check.ts';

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
  const own = key === 'dns' ? serverAddress(text) : '';
  if (isAddress(own)) return text.replace(own, address(own));
  if (key in VALUES) return lookUp(YES_OR_NO, switchOf(text) ?? text) ?? text;
  return /domains|nta|ntp/.test(key) ? text.replace(/^~(?=.)/, '').replace(/(?<=.)\.$/, '') : text;
}

/** A list must be the same in any order. Under `absent`, any one of its items is one too many. */
export function same(key: string, expected: unknown, actual: unknown, absent: boolean): boolean {
  if (key === 'file' && typeof actual === 'string')
    return expected === posix.basename(actual) || samePath(String(expected), actual);
  const spell = (list: unknown, bare = false) => toList(list).map((item) => spelling(key, item, bare));
  const [wanted, found] = [spell(expected), spell(actual)];
  if (absent && wanted.length > 0) return wanted.some((item) => [...found, ...spell(actual, true)].includes(item));
  return wanted.every((item) => found.includes(item)) && found.every((item) => wanted.includes(item));
}

/** Why no link could ever have this value. */
export function whyImpossible(key: string, expected: unknown): string | undefined {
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
export function namedBy(key: string, expected: unknown, absent: boolean): Claim['named'] {
  if (typeof expected !== 'string') return undefined;
  if (key === 'timezone' && absent && !Intl.supportedValuesOf('timeZone').includes(expected) && expected !== 'UTC')
    return { noun: 'time zone', name: posix.basename(expected) };
  const name = posix.basename(expected);
  const isOthers = /^[89]\d-/.test(name) || (!absent && /^10-(netplan|cloud-init)-/.test(name));
  return key === 'file' && !isOthers ? { noun: 'file', name } : undefined;
}
