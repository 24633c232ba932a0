import { expect, test } from 'vitest';
import { parseScenario } from '../scenario/load.ts';
import { needsOf } from './needs.ts';

const BY_MAC = { 'a.network': '[Match]\nPermanentMACAddress=52:54:00:ab:cd:ef\n' };
const rule = (match) => ({ files: { '/etc/udev/rules.d/a.rules': `${match}, NAME="wan"\n` } });
const COMMAND = { steps: [{ run: 'ip link show' }] };

test.each([
  ['a permanent MAC', { files: BY_MAC }, ['cards']],
  ['a driver of its own', { links: { eth0: { driver: 'ixgbe' } } }, ['cards']],
  ['a driver that no link has', { files: { 'a.network': '[Match]\nDriver=ixgbe\n' }, ...COMMAND }, []],
  ["netplan's rule for a name", rule('DRIVERS=="?*"'), ['cards']],
  ['a rule for the driver of the bus', rule('DRIVERS=="virtio-pci"'), ['cards', 'hardware']],
  ['a slot', { files: { 'a.network': '[Match]\nPath=pci-*\n' } }, ['hardware']],
  ['a command, which could look at the NIC', { files: BY_MAC, ...COMMAND }, ['cards', 'hardware']],
  ['a command and a named driver', { files: BY_MAC, links: { eth0: { driver: 'virtio_net' } }, ...COMMAND }, ['cards']],
  ["the NIC's qdisc", { files: BY_MAC, expect: { qdiscs: ['fq_codel dev eth0'] } }, ['cards', 'hardware']],
  [
    'a client id',
    {
      files: BY_MAC,
      links: { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24' } } } },
      expect: { 'dhcp-client': { eth0: { 'client-id': 'ff:*' } } },
    },
    ['cards', 'hardware'],
  ],
  ['a link-local address', { files: BY_MAC, expect: { addresses: ['169.254.7.7/16'] } }, ['cards', 'hardware']],
  ['any link-local address', { files: BY_MAC, expect: { addresses: ['within 169.254.0.0/16'] } }, ['cards']],
  ["the NIC's MTU", { files: BY_MAC, expect: { links: { eth0: { mtu: 1500 } } } }, ['cards']],
  [
    "the kernel's permaddr",
    { files: BY_MAC, expect: { links: { eth0: { permaddr: '52:54:00:ab:cd:ef' } } } },
    ['cards', 'hardware'],
  ],
  [
    'a pattern for a predictable name',
    { files: { ...BY_MAC, 'b.network': '[Match]\nName=en*\n' } },
    ['cards', 'hardware'],
  ],
  ["a pattern that the NIC's own name meets", { files: { ...BY_MAC, 'b.network': '[Match]\nName=e*\n' } }, ['cards']],
  ["a peer's match", { links: { eth0: { peer: { files: BY_MAC } } } }, ['hardware']],
])('which NICs it takes for %s', (_name, spec, wanted) => {
  const needs = needsOf(parseScenario(JSON.stringify(spec), 'a.yaml'), 257).map(({ what }) => what);
  expect(needs.filter((what) => /^(cards|hardware)$/.test(what))).toEqual(wanted);
});

test.each(['', 'two words', "a'b", '../x', 'x'.repeat(32)])('the driver %j is refused at its line', (driver) => {
  expect(() => parseScenario(`links:\n  eth0:\n    driver: ${JSON.stringify(driver)}\n`, 'a.yaml')).toThrow(
    /a\.yaml:3: .*a driver is 1 to 31/,
  );
});
