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
