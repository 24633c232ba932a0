import { expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { tables } from '../../kernel/tables/registry.ts';
import { STATIC } from '../../test/support.ts';
import { checksFrom } from './registry.ts';

/** Whether each check of the block finds what it names. */
function holding(block, state) {
  const beside = checksFrom(block);
  return beside.map((check) => check.test({ state, beside }).holds);
}

test('a range of VLANs must be there as a whole, and absent as a whole', () => {
  const state = { links: [], vlans: [10, 11, 12].map((vid) => tables.vlans.parse(`dev eth0 vid ${vid} tagged`)) };
  expect(holding({ vlans: ['vid 10-12', 'vid 10-13', 'vid 9-12'] }, state)).toEqual([true, false, false]);
  expect(holding({ absent: { vlans: ['vid 12-20', 'vid 13-20'] } }, state)).toEqual([true, false]);
  expect(holding({ vlans: 'eth0 10-12', exactly: 'vlans' }, state)).toEqual([true, true]);
  expect(holding({ vlans: 'eth0 10-11', exactly: 'vlans' }, state)).toEqual([true, false]);
});

test("each item of a link's list must be absent by itself", () => {
  const state = { links: [{ ifname: 'bond0', altnames: ['a'], arp_ip_target: ['192.0.2.1', '192.0.2.2'] }] };
  const absent = (bond0) => holding({ absent: { links: { bond0 } } }, state);
  expect(absent({ altnames: ['a', 'b'], arp_ip_target: '192.0.2.2' })).toEqual([true, true]);
  expect(absent({ altnames: ['b'], arp_ip_target: ['192.0.2.3'] })).toEqual([false, false]);
});

test('route-get compares lock and cache', { timeout: 60_000 }, async () => {
  await using box = await boot({ systemd: 257, files: STATIC });
  await box.exec('ip route add 10.1.0.0/16 dev eth0 mtu lock 1400; ip route add 10.2.0.0/16 dev eth0 mtu 1400');
  const { stdout } = await box.exec('ip -oneline route get 10.1.0.1');
  const locked = 'dev eth0 mtu lock 1400';
  await box.expect({
    'route-get': { '10.1.0.1': stdout, '10.1.0.2 tos af11': locked, '192.0.2.10': 'local dev lo cache <local>' },
    absent: { 'route-get': { '10.2.0.1': locked, '10.2.0.2': 'dev eth0 cache <local>' } },
  });
  await expect(box.expect({ absent: { 'route-get': { '10.1.0.1': locked } } })).rejects.toThrow('expected no');
});
