import { expect, test } from 'vitest';
import { describeEach, slow } from '../../test/slow.ts';
import { DEVICE_ROUTE, eth0, network, STATIC, verdict } from '../../test/support.ts';

const DEFAULT = { routes: ['default via 192.0.2.1 dev eth0'] };
const OTHER = { routes: ['203.0.113.0/24 via 192.0.2.9 dev eth0'] };
const address = 'Address=192.0.2.10/24';
const SQUASHED = eth0(address, '[Route]', 'Gateway=192.0.2.1', 'Gateway=192.0.2.2');
const SHADOWED = { '05-early.network': network('eth*'), ...STATIC };
const CLOSED = { '10-eth0.network': { text: STATIC['10-eth0.network'], mode: '0600' } };
const TWO = ['eth0', 'eth1'];

// In each pair both scenarios fail, and the second has the same trait or nearly so without its being the cause.
describeEach([
  {
    cause: /repeats Gateway=; a section is one route/,
    told: { files: SQUASHED, expect: DEFAULT },
    silent: { files: SQUASHED, expect: OTHER },
  },
  {
    cause: /nothing on eth0 reaches the gateway 192\.0\.2\.1 \(.*a\.scenario\.yaml:7\)/,
    told: { files: eth0('Address=192.0.2.10/32', 'Gateway=192.0.2.1'), expect: DEFAULT },
    silent: {
      files: eth0('Address=192.0.2.10/32', '[Route]', 'Gateway=192.0.2.1', 'GatewayOnLink=yes', 'Table=7'),
      expect: DEFAULT,
    },
  },
  slow({
    cause: /before systemd 251 it needs Scope=link/,
    systemd: 247,
    told: { files: DEVICE_ROUTE, expect: { routes: ['default via 169.254.1.1'] } },
    silent: {
      files: eth0(address, '[Route]', 'Destination=169.254.1.1/32'),
      expect: { routes: ['default via 169.254.1.1'] },
    },
  }),
  {
    cause: /no \.network file matched eth0; 10\.network has Name=ens3/,
    told: { files: { '10.network': network('ens3', address, 'Gateway=192.0.2.1') }, expect: DEFAULT },
    silent: { links: TWO, files: STATIC, expect: OTHER },
  },
  {
    cause: /10-eth0\.network matches eth0 too, but 05-early\.network sorts before it/,
    told: { files: SHADOWED, expect: DEFAULT },
    silent: { files: SHADOWED, expect: OTHER },
  },
  slow({
    cause: /systemd 247 ignores IPv4Forwarding= in \[Network\]/,
    systemd: 247,
    told: { files: eth0('IPv4Forwarding=yes'), expect: { sysctl: { 'net.ipv4.conf.eth0.forwarding': 1 } } },
    silent: { files: eth0('IPv4Forwarding=yes'), expect: { sysctl: { 'net.ipv4.conf.eth0.proxy_arp': 1 } } },
  }),
  {
    cause: /systemd 257 ignores IPForward= in \[Network\]/,
    told: { files: eth0('IPForward=yes'), expect: { sysctl: { 'net.ipv4.ip_forward': 1 } } },
    silent: { files: eth0('IPForward=yes'), expect: { sysctl: { 'net.ipv6.conf.eth0.hop_limit': 3 } } },
  },
  {
    cause: /eth0 has no carrier/,
    told: { links: { eth0: { carrier: false } }, files: STATIC, expect: DEFAULT },
    silent: { links: { eth0: { carrier: false } }, files: STATIC, expect: OTHER },
  },
  slow({
    cause: /may not read 10-eth0\.network: it has mode 0600 and owner root:root/,
    told: { files: CLOSED, expect: DEFAULT },
    silent: { files: CLOSED, expect: { links: { lo: { mtu: 1400 } } } },
  }),
])('$cause', ({ cause, told, silent, systemd = 257 }) => {
  test('is told where it is the cause', async () => {
    expect((await verdict(told, { systemd })).causes).toEqual([expect.stringMatching(cause)]);
  });
  test('is not told where it is not', async () => {
    expect(await verdict(silent, { systemd })).toMatchObject({ status: 'failed', causes: [] });
  });
});

test("a failure has the nearest entry, and networkd's complaint tied to the scenario's line", async () => {
  const result = await verdict({
    files: eth0(address, '[Route]', 'Gateway=192.0.2.1', 'Metric=fifty'),
    expect: { addresses: ['192.0.2.10/25'] },
  });
  expect(result.failures[0].nearest).toContain('prefixlen is 24, not 25');
  expect(result.networkd).toContainEqual(expect.stringMatching(/a\.scenario\.yaml:9: .*<- Metric=fifty$/));
});

test('a failure does not show that the sandbox has no hostnamed', async () => {
  const { networkd, evidence } = await verdict(
    {
      links: { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24' } } } },
      files: eth0('DHCP=ipv4'),
      steps: [{ reconfigure: 'eth0' }, { expect: { routes: ['198.51.100.0/24'] } }],
    },
    { backend: 'namespace', evidence: true },
  );
  expect(evidence.state.log.map(({ text }) => text).join('\n')).toContain('Could not set hostname');
  expect(networkd).toEqual(['eth0: configured (10-eth0.network)']);
});
