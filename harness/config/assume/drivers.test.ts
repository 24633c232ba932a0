import { expect, test } from 'vitest';
import { check, plan } from '../../index.ts';
import { folder, unit } from '../../test/support.ts';
import { readMachineInput } from '../machine-input.ts';

const OPTIONS = { systemd: 257, backend: 'namespace' };
const MAC = '52:54:00:ab:cd:ef';

const matching = (match, ...lines) => unit(match, '[Network]', ...lines);
const netplan = (ethernets) => ({ 'a.yaml': { network: { version: 2, ethernets } } });
const lan = (match, via = '192.0.2.1') => ({
  lan0: { match, 'set-name': 'lan0', addresses: ['192.0.2.10/24'], routes: [{ to: '0.0.0.0/0', via }] },
});

test.each([
  ['a driver', { 'a.network': matching('Driver=igb') }, { eth0: { driver: 'igb' } }],
  ['a pattern', netplan({ a: { match: { driver: 'mlx5*' } } }), { eth0: { driver: 'mlx50' } }],
  ['the default driver', { 'a.network': matching('Driver=virtio_net igb') }, { eth0: null }],
  [
    'the default driver beside another',
    netplan({ a: { match: { driver: 'virtio_net' } }, b: { match: { driver: 'igb' } } }),
    { eth0: { driver: 'igb' }, eth1: null },
  ],
  ['a name and a driver', { 'a.network': matching('Name=wan\nDriver=igb') }, { wan: { driver: 'igb' } }],
  [
    'one driver twice',
    { 'a.link': '[Match]\nDriver=igb\n[Link]\nMTUBytes=1400\n', 'a.network': matching('Driver=igb') },
    { eth0: { driver: 'igb' } },
  ],
  [
    'two drivers beside a name',
    { 'a.network': matching('Driver=igb'), 'b.network': matching('Driver=e1000e'), 'c.network': matching('Name=eth0') },
    { eth0: null, eth1: { driver: 'igb' }, eth2: { driver: 'e1000e' } },
  ],
  [
    'a driver that tells two files for one NIC apart',
    { 'a.network': matching('Name=eth0\nDriver=igb'), 'b.network': matching('Name=eth0') },
    { eth0: null },
  ],
])('the NICs for %s', (_name, files, links) => {
  expect(readMachineInput([folder(files)], {}).spec.links).toEqual(links);
});

test.each([
  ['MAC', { macaddress: MAC }],
  ['driver', { driver: 'ixgbe' }],
])('netplan finds a NIC by its %s and renames it, with no VM', async (_name, match) => {
  const machines = [lan(match), lan(match, '192.0.2.10')].map((each) => folder(netplan(each)));
  const [good, bad] = await check(machines, OPTIONS);
  expect(good).toMatchObject({ status: 'passed', warnings: [], unchecked: [], checked: 3 });
  expect(bad.failures.map(({ code }) => code)).toEqual(['route-dead-end']);
});

test.each(['cloud-init', 'cloud-init-netplan'])('%s sees the driver of the NIC that it renames', async (renderer) => {
  const files = { 'network-config': { version: 2, ethernets: lan({ macaddress: MAC, driver: 'hv_netvsc' }) } };
  const [result] = await check([folder(files)], { ...OPTIONS, with: renderer, firstBoot: true });
  expect(result).toMatchObject({ status: 'passed', warnings: [], checked: 3 });
});

test('a file for the same NIC with another driver is not one that never takes effect', async () => {
  const files = {
    '10-a.link': '[Match]\nOriginalName=eth0\nDriver=igb\n[Link]\nMTUBytes=1400\n',
    'a.network': matching('Name=eth0\nDriver=igb', 'Address=192.0.2.10/24'),
    'b.network': matching('Name=eth0\nDriver=e1000e', 'Address=192.0.2.11/24'),
  };
  const [result] = await check([folder(files)], { ...OPTIONS, firstBoot: true });
  expect(result).toMatchObject({ status: 'passed', unchecked: [{ text: expect.stringContaining('b.network') }] });
});

test('both sides of a plan have the one NIC with that driver', async () => {
  const [old, next] = [10, 11].map((host) =>
    folder({ 'a.network': matching('Driver=igb', `Address=192.0.2.${host}/24`) }),
  );
  const [result] = await plan([old, next], OPTIONS);
  expect(result).toMatchObject({
    status: 'passed',
    assumed: [expect.stringContaining('a NIC eth0 with the driver igb')],
  });
});
