import { test } from 'vitest';
import { slow, testEach } from '../../test/slow.ts';
import { eth0, expectToPass, network } from '../../test/support.ts';

const BRIDGED = {
  '10.netdev': '[NetDev]\nName=br0\nKind=bridge\n',
  '10.network': network('br0', 'Address=192.0.2.1/24', 'IPv4Forwarding=yes'),
  '20.network': network('eth0', 'Bridge=br0', 'IPv4Forwarding=yes', '[Link]', 'MTUBytes=1400'),
};

const NEW = { addresses: ['192.0.2.2/24'] };

const isNew = (peer) => [
  { peer: { [peer]: NEW } },
  { expect: { commands: [{ run: 'ping -c 1 192.0.2.2' }] } },
  {
    expect: {
      peer,
      links: { eth0: { mtu: 1500 } },
      sysctl: { 'net.ipv4.conf.eth0.forwarding': 0 },
      absent: { addresses: ['192.0.2.1/24'], links: { br0: {} } },
    },
  },
];

testEach(['veth', slow('virtio')])('nothing is left of a replaced peer of a %s link', (nic) =>
  expectToPass({
    links: { eth0: { nic, peer: { files: BRIDGED } } },
    files: eth0('Address=192.0.2.10/24'),
    steps: [...isNew('eth0'), { expect: { absent: { log: ['Lost carrier'] } } }],
  }),
);

test('nothing is left of a replaced host', () =>
  expectToPass({
    links: { eth0: { wire: 'eth0' } },
    hosts: { old: { wires: ['eth0'], files: BRIDGED } },
    files: eth0('Address=192.0.2.10/24'),
    steps: isNew('old'),
  }));

test('a peer that is replaced behind a pulled cable has no carrier until that is plugged in', () => {
  const has = (flag) => ({ expect: { peer: 'eth0', links: { eth0: { flags: [flag] } } } });
  return expectToPass({
    links: { eth0: { peer: NEW } },
    steps: [
      { carrier: { eth0: false } },
      { peer: { eth0: NEW } },
      has('NO-CARRIER'),
      { carrier: { eth0: true } },
      has('LOWER_UP'),
    ],
  });
});

testEach([
  ['dnsmasq', { prefix: '2001:db8::/64' }],
  ['radvd', { prefixes: [{ prefix: '2001:db8::/64' }] }],
])('a router with %s says so when it is asked, and stays the default', (_, ra) =>
  expectToPass({
    links: { eth0: { peer: { ra } } },
    files: eth0(),
    steps: [
      { run: 'ip neighbour flush dev eth0 && ping -c 1 fe80::1%eth0' },
      {
        expect: {
          commands: [{ run: 'ip neighbour show fe80::1 dev eth0', contains: 'router' }],
          absent: { events: ['deleted route default via fe80::1'] },
        },
      },
    ],
  }),
);

test('two routers that rank one prefix differently let the network settle', () => {
  const router = (preference) => ({ wires: ['eth0'], ra: { prefix: '2001:db8::/64', preference } });
  return expectToPass({
    links: { eth0: { wire: 'eth0' } },
    hosts: { first: router('low'), second: router('high') },
    files: eth0(),
    expect: { 'route-get': { '2001:db8:9::1': 'via fe80::2 dev eth0' } },
  });
});
