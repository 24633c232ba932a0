import fc from 'fast-check';
import { expect, test } from 'vitest';
import { prefixIndex } from './prefix-index.ts';
import { contains } from './values.ts';

const small = fc.integer({ min: 0, max: 3 });
const ipv4 = fc.tuple(small, small).map(([a, b]) => `10.${64 * a}.0.${b}`);
const ipv6 = fc.tuple(small, small).map(([a, b]) => `2001:db8:${a}::${b + 1}`);
const withLength = (host, most) => fc.tuple(host, fc.nat(most)).map((parts) => parts.join('/'));
const prefix = fc.oneof(withLength(ipv4, 32), withLength(ipv6, 128), ipv4, ipv6);

test('it finds what a look at each prefix finds, in the same order', () => {
  const isSame = (prefixes, host) =>
    expect(prefixIndex(prefixes, String)(host)).toEqual(prefixes.filter((each) => contains(each, host)));
  const property = fc.property(fc.array(prefix, { maxLength: 20 }), fc.oneof(ipv4, ipv6), (...both) => {
    isSame(...both);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
