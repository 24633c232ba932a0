import { expect, test } from 'vitest';
import { factsOf } from '../../../bench/facts.ts';
import { EACH_VERSION, SLOW, slow, testEach } from '../../test/slow.ts';
import { expectToPass, netproof, network, scenarioFile, unit, verdict } from '../../test/support.ts';

const addressed = (match, address, ...lines) => unit(match, '[Network]', `Address=${address}/32`, ...lines);
const macOf = (number) => `52:54:00:ab:cd:0${number}`;

const NEVER = '203.0.113.99';

/** Each way to find a NIC by its permanent MAC or its driver, beside near misses that must find nothing. */
const matching = (driver) => ({
  links: Object.fromEntries(
    [0, 1, 2, 3].map((number) => [`eth${number}`, { mac: macOf(number), ...(driver && { driver }) }]),
  ),
  files: {
    '05-other-mac.link': unit(`PermanentMACAddress=${macOf(9)}`, '[Link]', 'Name=never'),
    '05-veth.link': unit('Driver=veth', '[Link]', 'Name=never'),
    '10-by-mac.link': unit(`PermanentMACAddress=${macOf(0)}`, '[Link]', 'Name=wan', 'MACAddress=02:00:00:00:aa:00'),
    '10-by-driver.link': unit(`OriginalName=eth1\nDriver=${driver ?? 'virtio*'}`, '[Link]', 'Name=lan'),
    '/etc/udev/rules.d/70-names.rules': [
      `SUBSYSTEM=="net", ACTION=="add", DRIVERS=="e1000", NAME="never"`,
      `SUBSYSTEM=="net", ACTION=="add", DRIVERS=="?*", ATTR{address}=="${macOf(2)}", NAME="dmz"`,
      '',
    ].join('\n'),
    '05-new-mac.network': addressed('PermanentMACAddress=02:00:00:00:aa:00', NEVER),
    '05-not-driver.network': addressed(`Name=wan lan dmz eth3\nDriver=!${driver ?? 'virtio_net'}`, NEVER),
    '10-wan.network': addressed(`Name=wan\nPermanentMACAddress=${macOf(0)}`, '192.0.2.10', 'MACVLAN=mv0'),
    '10-mv0.netdev': '[NetDev]\nName=mv0\nKind=macvlan\n',
    '20-rest.network': addressed(`Driver=${driver ?? 'virtio_net'}`, '192.0.2.20'),
    '30-mv0.network': addressed('Driver=macvlan\nPermanentMACAddress=', '192.0.2.30'),
  },
  steps: [
    'restart',
    { 'add-link': { eth4: { mac: macOf(4), ...(driver && { driver }) } } },
    {
      expect: {
        links: { wan: { address: '02:00:00:00:aa:00' } },
        addresses: [
          '192.0.2.10/32 dev wan',
          ...['lan', 'dmz', 'eth3', 'eth4'].map((link) => `192.0.2.20/32 dev ${link}`),
          '192.0.2.30/32 dev mv0',
        ],
        exactly: ['addresses'],
      },
    },
  ],
});

testEach(EACH_VERSION)('in namespaces, %s finds a NIC by its permanent MAC and its driver', async (systemd) => {
  for (const driver of [undefined, 'ixgbe']) await expectToPass(matching(driver), { systemd, backend: 'namespace' });
});

testEach([slow(247), slow(252), slow(257)])("on %s, cards end as the VM's virtio NICs do", async (systemd) => {
  const [cards, real] = await Promise.all(
    ['namespace', 'vm'].map((backend) => verdict(matching(), { systemd, backend, evidence: true, allTables: true })),
  );
  expect([cards, real]).toMatchObject([{ status: 'passed' }, { status: 'passed' }]);
  const wan = ({ evidence }) => evidence.state.links.find(({ ifname }) => ifname === 'wan');
  expect([wan(cards).kind, wan(real).kind]).toEqual(['veth', undefined]);
  const tables = ({ evidence: { state } }) => ({
    entries: factsOf({ ...state, qdiscs: [] })
      .filter((fact) => !fact.startsWith('link'))
      .sort(),
    links: state.links.map(({ ifname, address, mtu, operstate }) => [ifname, address, mtu, operstate].join()).sort(),
    files: Object.fromEntries(Object.entries(state.networkd).map(([link, { file, setup }]) => [link, [file, setup]])),
  });
  expect(tables(cards).entries.length).toBeGreaterThan(6);
  expect(tables(cards)).toEqual(tables(real));
});

testEach([slow('container'), slow('vm')])('a link has its driver in a %s too', (backend) =>
  expectToPass(matching('ixgbe'), { backend }),
);

test('the driver is no short cut, so --realtime keeps it', SLOW, () =>
  expectToPass(
    {
      links: { eth0: { driver: 'ixgbe' } },
      files: { 'a.network': addressed('Driver=ixgbe', '192.0.2.10') },
      expect: { addresses: ['192.0.2.10/32 dev eth0'] },
    },
    { realtime: true, backend: 'namespace' },
  ),
);

test('a link that is said to be a veth has neither, and nor has the link of a peer', () =>
  expectToPass(
    {
      links: {
        eth0: { driver: 'ixgbe', peer: { files: { 'a.network': addressed('Driver=ixgbe', NEVER) } } },
        eth1: { nic: 'veth', mac: macOf(1) },
      },
      files: {
        '10-mac.network': addressed(`PermanentMACAddress=${macOf(1)}`, NEVER),
        '20-veth.network': addressed('Driver=veth', '192.0.2.20'),
        '30-eth0.network': network('eth0'),
      },
      expect: { addresses: ['192.0.2.20/32 dev eth1'], exactly: ['addresses'] },
      steps: [{ expect: { peer: 'eth0', absent: { addresses: [NEVER] } } }],
    },
    { backend: 'namespace' },
  ));

test('without the library, a match is not quietly left unmet', async () => {
  const file = scenarioFile({
    files: { 'a.network': addressed('Driver=virtio_net', '192.0.2.10') },
    expect: { absent: { addresses: ['192.0.2.10'] } },
  });
  const { exitCode, stdout } = await netproof(['run', file, '--systemd', '257', '--backend', 'namespace'], {
    env: { NETPROOF_CC: 'false' },
  });
  expect([exitCode, stdout]).toEqual([3, expect.stringContaining('a driver or a permanent MAC, since its library')]);
});
