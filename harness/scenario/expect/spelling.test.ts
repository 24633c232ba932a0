import { expect, test } from 'vitest';
import { sameAttribute } from '../../kernel/links.ts';
import { STATIC, verdict } from '../../test/support.ts';
import { same } from './networkd-values.ts';
import { checksFrom } from './registry.ts';

test.each([
  ['fwmark', '0x2a', 42],
  ['fwmark', '42', 42],
  ['fwmark', 'off', 0],
  ['listen-port', '0xca6c', 51820],
])("WireGuard's %s %s is %i", (key, text, number) => {
  expect(checksFrom({ wireguard: { wg0: { [key]: text } } })[0]?.written).toBe(number);
});

test.each(['0x100000000', '-1', 'many'])('%s is no mark', (fwmark) => {
  expect(() => checksFrom({ wireguard: { wg0: { fwmark } } })).toThrow(`"${fwmark}" is not`);
});

test.each([
  ['ikey', '0.0.1.2', 258, 259],
  ['okey', '0.0.0.42', '0x2a', '0x2b'],
  ['bridge_id', '8000.2:0:0:0:0:a', '8000.02:00:00:00:00:0A', '8000.20:00:00:00:00:0a'],
])('the %s %s is %s and not %s', (name, actual, right, wrong) => {
  expect([right, wrong].map((each) => sameAttribute(name, each, actual))).toEqual([true, false]);
});

test("a name server's address may be spelt in any way beside its port", () => {
  const has = (server) => same('dns', [server], ['[2001:db8::1]:5353'], false);
  expect([has('[2001:DB8:0::01]:5353'), has('[2001:db8::1]:5354')]).toEqual([true, false]);
});

test("a number in networkd's status may be in hexadecimal", async () => {
  const mtu = (MTU) => ({ networkd: { eth0: { status: { MTU } } } });
  const { failures } = await verdict({ files: STATIC, expect: [mtu('0x5dc'), mtu('0x5dd')] });
  expect(failures.map(({ text }) => text)).toEqual(['eth0 status MTU 0x5dd']);
});
