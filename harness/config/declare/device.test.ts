import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { SLOW } from '../../test/slow.ts';
import { network, verdict } from '../../test/support.ts';

const DHCP4 = {
  dhcp4: { lease: '192.0.2.10/24', dns: '192.0.2.53', ntp: '192.0.2.123', domain: 'four.example', mtu: 1400 },
};
const router = (n) => ({ ra: { prefix: `2001:db8:${n}::/64` } });
const dhcp6 = (n) => ({
  ...router(n),
  dhcp6: { lease: `2001:db8:${n}::10`, dns: '2001:db8::53', ntp: '2001:db8::123', domains: 'six.example' },
});

/** A row is a device's keys, its peer, and the lines of a .network file that loses the last key. */
const override = (family, key, value, line) => [
  { [`dhcp${family}`]: true, [`dhcp${family}-overrides`]: { [key]: value } },
  family === 4 ? () => DHCP4 : dhcp6,
  [`DHCP=ipv${family}`, `[DHCPv${family}]`, line],
];

const ROWS = [
  ...[4, 6].flatMap((family) => [
    override(family, 'use-dns', false, 'UseDNS=yes'),
    override(family, 'use-ntp', true, 'UseNTP=no'),
    override(family, 'use-ntp', false, 'UseNTP=yes'),
    override(family, 'use-domains', true, 'UseDomains=route'),
    override(family, 'use-domains', 'route', 'UseDomains=yes'),
    override(family, 'use-domains', false, 'UseDomains=route'),
  ]),
  override(4, 'use-mtu', true, 'UseMTU=no'),
  override(4, 'use-mtu', false, 'UseMTU=yes'),
  override(4, 'send-hostname', false, 'SendHostname=yes'),
  [{ dhcp4: true, mtu: 1450 }, () => DHCP4, ['DHCP=ipv4', '[DHCPv4]', 'UseMTU=yes']],
  [{ dhcp6: true }, dhcp6, ['DHCP=ipv6', '[DHCPv6]', 'UseDNS=no']],
  [{ 'accept-ra': true }, router, ['IPv6AcceptRA=no']],
  [{ 'accept-ra': false }, router, ['IPv6AcceptRA=yes']],
  [{ 'ipv6-address-token': '::7' }, router, []],
  [{ 'link-local': ['ipv4'] }, () => ({}), []],
  [{ addresses: ['198.51.100.1/24'], 'link-local': [] }, () => ({}), ['Address=198.51.100.1/24']],
  [{ 'ipv6-privacy': true }, () => ({}), []],
];

const byLink = (rows, pick) => Object.fromEntries(rows.map((row, index) => [`eth${index}`, pick(row, index)]));

const run = (input, more, renderer = 'netplan') =>
  verdict({ render: { with: renderer, input: stringify({ network: input }) }, expect: { declared: true }, ...more });

const lostIn = (result) => result.failures.filter(({ key }) => key).map(({ text }) => text);

function expectAllToHold(result) {
  expect(result.status, JSON.stringify(result.failures)).toBe('passed');
  expect(result.unchecked).toEqual([]);
}

const ethernets = { version: 2, ethernets: byLink(ROWS, ([keys]) => keys) };
const links = byLink(ROWS, ([, peer], index) => ({ peer: peer(index + 1) }));

test.concurrent('netplan keeps each key of DHCP and autoconfiguration', async () => {
  expectAllToHold(await run(ethernets, { links }));
});

test.concurrent('each key of DHCP and autoconfiguration is missed when it is lost', async () => {
  const files = Object.fromEntries(ROWS.map(([, , lines], n) => [`00-eth${n}.network`, network(`eth${n}`, ...lines)]));
  const result = await run(ethernets, { links, files });
  const lost = lostIn(result).join('\n');
  expect(ROWS.filter((_, n) => !new RegExp(`eth${n}\\b`).test(lost))).toEqual([]);
});

test.concurrent("version 1's dynamic IPv6 holds", async () => {
  const rows = [
    { subnets: [{ type: 'ipv6_slaac' }], 'accept-ra': true },
    { subnets: [{ type: 'ipv6_dhcpv6-stateless' }] },
    { subnets: [{ type: 'static', address: '192.0.2.10/24' }], 'accept-ra': false },
  ];
  const config = rows.map((row, n) => ({ type: 'physical', name: `eth${n}`, ...row }));
  const links = byLink(rows, (_, n) => ({ peer: { ...router(n + 1), dhcp6: { dns: '2001:db8::53' } } }));
  expectAllToHold(await run({ version: 1, config }, { links }, 'cloud-init-netplan'));
});

/** A row is a bond's parameters, and the attributes that they give it. */
const BONDS = [
  [
    { mode: 'active-backup', 'mii-monitor-interval': 100, 'up-delay': 200, 'down-delay': '1s', primary: 'eth0' },
    ['updelay 200', 'downdelay 1000', 'primary eth0'],
  ],
  [{ mode: 'active-backup', 'gratuitous-arp': 4, 'resend-igmp': 3 }, ['num_peer_notif 4', 'resend_igmp 3']],
  [
    { mode: 'balance-rr', 'packets-per-member': 5, 'all-members-active': true },
    ['packets_per_slave 5', 'all_slaves_active 1'],
  ],
  [
    {
      mode: 'active-backup',
      'arp-interval': 500,
      'arp-ip-targets': ['192.0.2.1'],
      'arp-validate': 'all',
      'arp-all-targets': 'all',
    },
    ['arp_ip_target ["192.0.2.1"]', 'arp_validate all', 'arp_all_targets all'],
  ],
];

test.concurrent('the parameters of bonds and bridge ports hold, and are missed when they are lost', SLOW, async () => {
  const bonds = (name, port) =>
    BONDS.map(([parameters], n) => [
      `${name}${n}`,
      { interfaces: n ? [] : [port], parameters: { ...parameters, primary: parameters.primary && port } },
    ]);
  const bridge = (port) => ({
    interfaces: [port],
    parameters: { stp: false, 'path-cost': { [port]: 75 }, 'port-priority': { [port]: 28 } },
  });
  const input = {
    version: 2,
    ethernets: { eth0: {}, eth1: {}, eth2: {}, eth3: {} },
    bonds: Object.fromEntries([...bonds('lost', 'eth0'), ...bonds('kept', 'eth1')]),
    bridges: { br0: bridge('eth2'), br1: bridge('eth3') },
  };
  const bare = BONDS.map((_, n) => [
    `/run/systemd/network/10-netplan-lost${n}.netdev`,
    `[NetDev]\nName=lost${n}\nKind=bond\n`,
  ]);
  const files = {
    ...Object.fromEntries(bare),
    '00-eth0.network': network('eth0', 'Bond=lost0'),
    '00-eth2.network': network('eth2', 'Bridge=br0'),
  };
  const result = await run(input, { links: Object.keys(input.ethernets), files });
  expect(lostIn(result).filter((text) => !/^lost\d (mode|miimon|arp_interval) /.test(text))).toEqual([
    ...BONDS.flatMap(([, attributes], n) => attributes.map((text) => `lost${n} ${text}`)),
    'eth2 port.cost 75',
    'eth2 port.priority 28',
  ]);
  expect(result.unchecked).toEqual([]);
});

test.concurrent('the hostname that a client sends holds, and is missed when it is lost', SLOW, async () => {
  const row = override(4, 'hostname', 'hal.example.org');
  const result = await run(
    { version: 2, ethernets: byLink([row, row], ([keys]) => keys) },
    { links: byLink([row, row], () => ({ peer: DHCP4 })), files: { '00-eth1.network': network('eth1', 'DHCP=ipv4') } },
  );
  expect(lostIn(result)).toEqual(['eth1 sent hostname hal.example.org']);
  expect(result.unchecked).toEqual([]);
});
