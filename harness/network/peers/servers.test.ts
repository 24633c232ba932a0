import { expect, test } from 'vitest';
import { runScenarios } from '../../index.ts';
import { takeAllAsProven } from '../../test/all-proven.ts';
import { eth0, verdict } from '../../test/support.ts';

const ISP = { ra: {}, dhcp6: { prefix: '2001:db8:aa00::/56' } };
const on = (peer, ...lines) => ({ links: { eth0: { peer } }, files: eth0(...lines) });
const PASSED = { status: 'passed' };

test('leases are given in the listed order', async () => {
  expect(await runScenarios(['harness/test/peers/leases-in-turn.yaml'], { systemd: 257 })).toMatchObject([PASSED]);
});

// networkd's own decline does not reach the server, so the test sends one.
test('a declined address is followed by the next', async () => {
  takeAllAsProven();
  const header = Buffer.alloc(236);
  header.set([1, 1, 6]);
  header.set([2, 0, 0, 0, 0, 1], 28);
  const options = [99, 130, 83, 99, 53, 1, 4, 50, 4, 192, 0, 2, 50, 54, 4, 192, 0, 2, 1, 255];
  const decline = Buffer.concat([header, Buffer.from(options)]).toString('base64');
  const result = await verdict({
    ...on({ dhcp4: { lease: ['192.0.2.50', '192.0.2.10'] } }, 'DHCP=ipv4'),
    steps: [
      { run: `base64 -d <<<${decline} >/dev/udp/192.0.2.1/67` },
      { reconfigure: 'eth0' },
      { expect: { addresses: ['192.0.2.10/24'] } },
    ],
  });
  expect(result).toMatchObject(PASSED);
});

test('Kea and radvd serve the other keys too, beside dnsmasq', async () => {
  const peer = {
    dhcp4: { lease: '192.0.2.10' },
    dhcp6: { ...ISP.dhcp6, lease: '2001:db8:1::10', dns: '2001:db8::53', ntp: '2001:db8::123', domains: 'six.example' },
    ra: { prefix: '2001:db8:2::/64', dns: '2001:db8::54', domains: 'ra.example', preference: 'high', mtu: 1400 },
  };
  const result = await verdict({
    ...on(peer, 'DHCP=yes', 'UseDomains=yes'),
    expect: {
      addresses: ['192.0.2.10/24', '2001:db8:1::10/128', 'within 2001:db8:2::/64'],
      routes: ['default via fe80::1 pref high', '2001:db8:1::/64', 'unreachable 2001:db8:aa00::/56'],
      networkd: {
        eth0: { dns: ['2001:db8::53', '2001:db8::54'], ntp: ['2001:db8::123'], domains: ['six.example', 'ra.example'] },
      },
      sysctl: { 'net.ipv6.conf.eth0.mtu': 1400 },
    },
  });
  expect(result.failures).toEqual([]);
  expect(result).toMatchObject(PASSED);
});

test('dnsmasq leases an address beside radvd', async () => {
  const ra = { prefixes: [{ prefix: '2001:db8:2::/64', valid: 'forever' }] };
  const addresses = ['2001:db8:1::10/128', 'within 2001:db8:2::/64 valid_lft forever'];
  expect(await verdict({ ...on({ ra, dhcp6: { lease: '2001:db8:1::10' } }), expect: { addresses } })).toMatchObject(
    PASSED,
  );
});

test("radvd's timers run on the moved clock", async () => {
  takeAllAsProven();
  const heard = "grep Icmp6InRouterAdvertisements /proc/net/dev_snmp6/eth0 | tr -dc '0-9 \\t' | cut -f2";
  const steps = [{ run: `(($(${heard}) >= 5))` }];
  const scenario = on({ ra: { routes: [], lifetime: '12s' } }, 'IPv6AcceptRA=no');
  expect(await verdict({ ...scenario, steps, expect: { absent: { routes: ['default'] } } })).toMatchObject(PASSED);
});

test.each(['kea', 'radvd'])('a %s that is paused or dead gives no pass', async (name) => {
  takeAllAsProven();
  const after = (signal) =>
    verdict({
      ...on(ISP),
      timeout: '1s',
      steps: [
        { run: `kill -${signal} $(cat /run/netproof/peer0/${name}*.pid)` },
        { expect: { absent: { addresses: ['192.0.2.1'] } } },
      ],
    });
  expect(await after('KILL')).toMatchObject({ exitCode: 3, reason: expect.stringContaining(`${name} ended`) });
  expect((await after('STOP')).failures).toMatchObject([
    { kind: 'unsettled', text: expect.stringContaining('paused') },
  ]);
});

test.each([
  [{ dhcp4: { lease: [] } }, 'at least one'],
  [{ dhcp4: { lease: ['192.0.2.10', '192.0.2.10/24'] } }, 'twice'],
  [{ dhcp4: { lease: ['192.0.2.10', '198.51.100.10'] } }, 'one network'],
  [{ dhcp6: { ...ISP.dhcp6, options: { 41: 'x' } } }, 'runs Kea'],
  [{ ...ISP, vlans: { 7: { ra: { prefix: '2001:db8::/64', mtu: 9000 } } } }, 'from 1280 to 1500'],
  [{ ra: { prefixes: [{ prefix: '2001:db8::/64', valid: '1h', preferred: '2h' }] } }, 'longer than it is valid'],
  [{ ra: { routes: [{ to: '192.0.2.0/24' }] } }, 'not IPv6'],
  [{ ra: { routes: [{ to: 'default', lifetime: 'soon' }] } }, 'not a time'],
])('%j is bad input', async (peer, words) => {
  const result = await verdict({ ...on(peer), expect: { routes: ['default'] } });
  expect(result).toMatchObject({ exitCode: 2, reason: expect.stringContaining(words) });
});
