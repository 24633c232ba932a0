import { expect, test } from 'vitest';
import { booleanOf, bytesOf, globMatches, macOf, timespanOf, unsignedOf } from './scalars.ts';

test.each([
  [booleanOf, { T: true, y: true, On: true, 0: false, NO: false, none: undefined, '': undefined }],
  [unsignedOf, { 100: 100n, '0100': 64n, '0x10': 16n, '0b11': 3n, '+7': 7n, 0: 0n, '08': undefined, '-1': undefined }],
  [
    bytesOf,
    { 1500: 1500, '1K 100B': 1124, '1.5K': 1536, '1K1': 1025, '0100': 100, '9k': undefined, '1B1K': undefined },
  ],
  [timespanOf, { 2: 2000, '1min30s': 90_000, '1 M': 2_629_800_000, '.5s': 500, '1.2.3': undefined, '5S': undefined }],
  [macOf, { '2:0:0:0:A:1': '02:00:00:00:0a:01', '200.0.a01': '02:00:00:00:0a:01', '2:0-0:0:a:1': undefined }],
])('%o', (read, values) => {
  expect(Object.fromEntries(Object.keys(values).map((text) => [text, read(text)]))).toEqual(values);
});

test.each([
  ['en*', 'enp1s0', 'eth0'],
  ['eth[!0]', 'eth1', 'eth0'],
  ['eth[0-3]', 'eth2', 'eth-'],
  ['eth[[:digit:]]', 'eth7', 'etha'],
  ['eth0.1?', 'eth0.10', 'eth0x10'],
  ['a\\*', 'a*', 'ab'],
  ['a[', 'a[', 'a'],
])('the glob %s matches %s and not %s', (glob, one, other) => {
  expect([globMatches(glob, one), globMatches(glob, other)]).toEqual([true, false]);
});
