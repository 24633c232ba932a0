import { expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { STATIC } from '../../test/support.ts';

test('matchers judge a real state, and .not is as wide as absent', async () => {
  await using box = await boot({ systemd: 257, files: STATIC });
  const state = await box.state();
  expect(state).toHaveRoute('default via 192.0.2.1');
  expect(state).toHaveAddress('192.0.2.10/24 dev eth0');
  expect(state).toHaveRule('lookup main');
  expect(state).toHaveLink('eth0', { mtu: 1500 });
  expect(state).toHaveLogged('Gained carrier');
  expect(state).toHaveEventsInOrder('link eth0 up', 'address 192.0.2.10/24');
  expect(state).not.toHaveRoute('198.51.100.0/24');
  expect(() => expect(state).toHaveRoute('default')).toThrow('it has via 192.0.2.1');
  expect(() => expect(state).not.toHaveRoute('default')).toThrow('expected no default');
  expect(() => expect(state).not.toHaveRoute('default vai 192.0.2.1')).toThrow('unknown word');
  expect(() => expect(Promise.resolve(state)).not.toHaveRoute('default')).toThrow('await box.state()');
});
