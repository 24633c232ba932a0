import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { eth0, folder, netproof, network, verdict } from '../../test/support.ts';
import { readMachineInput } from '../machine-input.ts';

const input = (name) => join('harness/test/inputs', name);
const linksOf = (files, options = {}) => readMachineInput([folder(files)], options).spec.links;

testEach([
  ['bridge-dhcp.yaml', /DHCPv4 server for br0, on enp3s0.*default via 192\.168\.200\.1 dev br0/s],
  slow(['vlan-dhcp.yaml', /on VLAN 7 of eth0.*default via 192\.168\.200\.1 dev vlan7/s]),
  ['dhcp-on-renamed.yaml', /default via 192\.168\.200\.1 dev eth0/],
  ['redacted-mac', /in place of xx:xx:xx:xx:xx:xx.*default via 192\.0\.2\.1/s],
  ['multicast-mac.yaml', /in place of cd:11:22:33:44:00.*192\.0\.2\.10\/24/s],
  ['wifi.yaml', /a NIC wlan0.*cannot be tried.*192\.0\.2\.10\/24/s],
  ['inline-comment.network', /^(?!.*a NIC uplink).*no comments at the end of a line/s],
  slow(['l2tp-session', /^(?!.*a NIC ses1).*ses1.*mtu 1458/s]),
  ['gateway-in-own-destination.network', /why +nothing on eth0 reaches the gateway 198\.51\.100\.1/],
])('show %s', async (name, output) => {
  expect((await netproof(['show', input(name), '--systemd', '257'])).all).toMatch(output);
});

test('a scenario that lacks its NIC is told what to add', async () => {
  const result = await verdict(readFileSync(input('nic-not-declared.yaml'), 'utf8'));
  expect(JSON.stringify(result)).toContain('there is no ens3: add `links: [ens3]`');
});

test.each([
  ['bridge-dhcp.yaml', 'br0', (peer) => ({ enp3s0: { peer } })],
  ['vlan-dhcp.yaml', 'vlan7', (peer) => ({ eth0: { peer: { vlans: { 7: peer } } } })],
  ['dhcp-on-renamed.yaml', 'eth0', (peer) => ({ eth1: { peer } })],
])('in %s, --dhcp takes %s', (name, link, links) => {
  const { spec } = readMachineInput([input(name)], { dhcp: [`${link}=10.1.1.5/24`] });
  expect(spec.links).toMatchObject(links({ dhcp4: { lease: '10.1.1.5/24' } }));
});

test('a lease fits a gateway, avoids the subnets in use, and can be turned off', () => {
  const leaseOf = (line) => linksOf(eth0('DHCP=yes', line)).eth0.peer.dhcp4.lease;
  expect(leaseOf('Gateway=10.9.8.10')).toBe('10.9.8.11/24');
  expect(leaseOf('Address=192.168.0.1/16')).toBe('198.18.0.10/24');
  expect(linksOf(eth0('DHCP=yes'), { servers: false })).toEqual({ eth0: null });
});

test('each member of a bond has the same server', () => {
  const bonds = { bond0: { interfaces: ['e0', 'e1'], dhcp4: true } };
  const { spec, assumed } = readMachineInput([folder({ 'a.yaml': { network: { version: 2, bonds } } })], {});
  expect(spec.links.e0).toEqual(spec.links.e1);
  expect(assumed).toContain('a DHCPv4 server for bond0, on e0 and e1, which leases 192.168.200.10/24');
});

test('a long list of names and a fallback file make one NIC', () => {
  const names = Array.from({ length: 30 }, (_, index) => `lan${index}`).join(' ');
  expect(linksOf({ '10-a.network': network(names), '99-z.network': network('*') })).toEqual({ lan0: null });
});

test('a kernel command line names its NICs through its bonds and VLANs', () => {
  const line = join(folder({ cmdline: 'bond=b0:e1,e2 vlan=b0.7:b0 ip=b0.7:dhcp' }), 'cmdline');
  const served = { peer: { vlans: { 7: { dhcp4: expect.anything() } } } };
  expect(readMachineInput([line], {}).spec.links).toEqual({ e1: served, e2: served });
});

test('WireGuard gets the keys that are redacted or missing', () => {
  const netdev = '[NetDev]\nName=wg0\nKind=wireguard\n[WireGuard]\nPrivateKeyFile=/etc/wg.key\n';
  const { spec } = readMachineInput([folder({ 'wg.netdev': `${netdev}[WireGuardPeer]\nPublicKey=<hidden>\n` })], {});
  expect(spec.files).toEqual({
    'wg.netdev': expect.stringMatching(/PublicKey=\S{43}=\n/),
    '/etc/wg.key': expect.stringMatching(/^\S{43}=\n$/),
  });
});

test('a peer serves untagged and on several VLANs, each with its own router', SLOW, async () => {
  const peer = (number) => ({ dhcp4: { lease: `10.0.${number}.10/24`, router: `10.0.${number}.1` } });
  const vlan = (id) => `[NetDev]\nName=v${id}\nKind=vlan\n[VLAN]\nId=${id}\n`;
  const result = await verdict({
    links: { eth0: { peer: { ...peer(0), vlans: { 7: peer(7), 8: peer(8) } } } },
    files: {
      ...eth0('DHCP=ipv4', 'VLAN=v7', 'VLAN=v8'),
      'v7.netdev': vlan(7),
      'v8.netdev': vlan(8),
      'v.network': network('v*', 'DHCP=ipv4'),
    },
    expect: {
      declared: true,
      routes: ['default via 10.0.0.1 dev eth0', 'default via 10.0.7.1 dev v7', 'default via 10.0.8.1 dev v8'],
    },
  });
  expect(result.status).toBe('passed');
});
