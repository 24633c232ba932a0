import { expect, test } from 'vitest';
import { checksFrom } from '../scenario/expect/registry.ts';
import { EventReader, printChange } from './events.ts';

const link = (flags) =>
  `[LINK]5: eth0@if9: <${flags}> mtu 1500 qdisc noqueue state UP group default \\ link/ether 02:00:00:00:00:01`;

test('a link is reported by what changed', () => {
  const reader = new EventReader();
  for (const flags of ['BROADCAST', 'NO-CARRIER,UP,LOWER_UP', 'UP,LOWER_UP', 'UP,LOWER_UP', 'BROADCAST'])
    reader.read(link(flags));
  expect(reader.events.map(printChange)).toEqual(
    ['added', 'up', 'carrier', 'no-carrier', 'down'].map((change) => `link eth0 ${change}`),
  );
});

test('once a notification is lost, no event can be judged absent', () => {
  const reader = new EventReader();
  reader.read('netlink receive error No buffer space available (105)');
  const [check] = checksFrom({ absent: { events: ['link eth0 down'] } });
  expect(() => check.test({ state: { events: reader.events, eventGap: reader.gap } })).toThrow(
    'the kernel dropped notifications',
  );
});

test('the entries of a renamed link have its new name, though ip prints the old one', () => {
  const reader = new EventReader();
  reader.know(5, 'eth0');
  reader.read(link('BROADCAST').replace('eth0', 'lan0'));
  reader.read('[ADDR]5: eth0    inet 192.0.2.10/24 scope global lan0');
  reader.read('[ROUTE]Deleted default via 192.0.2.1 dev eth0');
  expect(reader.events.map(({ entry }) => entry.dev)).toEqual(['lan0', 'lan0']);
  expect(reader.gap).toBeUndefined();
  reader.read(link('BROADCAST').replace('5:', '6:'));
  reader.read('[ROUTE]default via 192.0.2.1 dev eth0');
  expect(reader.gap).toContain('two links have had the name eth0');
});
