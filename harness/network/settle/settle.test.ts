import { describe, expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { takeAllAsProven } from '../../test/all-proven.ts';
import { describeEach, EACH_VERSION, SLOW, slow, testEach } from '../../test/slow.ts';
import { eth0, network, PASSING, STATIC, verdict } from '../../test/support.ts';

const NETWORKD = `$(grep -lx systemd-network /proc/[0-9]*/comm | cut -d/ -f3)`;
const ROUTER = { eth0: { peer: { ra: { prefix: '2001:db8::/64' } } } };
const NO_DEFAULT = { absent: { routes: ['default'] } };
const logOf = ({ log }) => log.map(({ text }) => text).join('\n');

describeEach(EACH_VERSION)('systemd %i', (systemd) => {
  // The carrier comes while networkd cannot act on it. A look at that moment would find no default route.
  const hindered = (command, more) => ({
    links: { eth0: { carrier: false } },
    files: STATIC,
    steps: [
      { run: `pid=${NETWORKD}; ${command}; nsenter --net=/run/netproof/far/ns ip link set far0 up` },
      { expect: NO_DEFAULT },
    ],
    ...more,
  });

  test('a paused networkd gives no pass on an absent', async () => {
    takeAllAsProven();
    const result = await verdict(hindered('kill -STOP $pid', { timeout: '1s', 'known-failure': { reason: 'any' } }), {
      systemd,
    });
    expect(result).toMatchObject({
      status: 'failed',
      failures: [{ kind: 'unsettled', text: expect.stringContaining('networkd is paused') }],
    });
  });

  test('a slowed networkd is waited for', async () => {
    takeAllAsProven();
    const stutter =
      'kill -STOP $pid; setsid -f bash -c "for n in {1..8}; do sleep 0.1; kill -CONT $pid; kill -STOP $pid; done; kill -CONT $pid"';
    expect((await verdict(hindered(stutter), { systemd })).failures).toMatchObject([
      { kind: 'present', text: 'default' },
    ]);
  });

  test('a crash is reported as one', async () => {
    takeAllAsProven();
    const { failures } = await verdict(hindered('kill -SEGV $pid'), { systemd });
    expect(failures).toMatchObject([
      { kind: 'crash', text: expect.stringContaining('signal SEGV'), step: expect.stringContaining('step 1: run') },
    ]);
  });

  test('the wait for a router runs out, and the files are not edited for it', async () => {
    await using box = await boot({ systemd, files: STATIC });
    expect(logOf(await box.state())).toMatch(/No RA received/);
    await box.expect({ networkd: { eth0: { setup: 'configured' } } });
    expect((await box.exec('cat /etc/systemd/network/*')).stdout).toBe(STATIC['10-eth0.network']);
  });

  test('an address from a router is never judged absent before it comes', async () => {
    const result = await verdict(
      { links: ROUTER, files: STATIC, expect: { absent: { addresses: ['within 2001:db8::/64'] } } },
      { systemd },
    );
    expect(result.failures).toMatchObject([{ kind: 'present' }]);
  });

  test('a link that ignores routers is judged only after one has advertised', async () => {
    await using box = await boot({ systemd, links: ROUTER, files: eth0('IPv6AcceptRA=no') });
    expect((await box.exec('cat /proc/net/dev_snmp6/eth0')).stdout).toMatch(/Icmp6InRouterAdvertisements\s+[1-9]/);
  });

  test('a lease is waited for on a link that a static address has already made "configured"', async () => {
    const links = { eth0: { peer: { dhcp4: { lease: '198.51.100.10/24', router: '198.51.100.1' } } } };
    const result = await verdict(
      { links, files: eth0('Address=192.0.2.10/24', 'DHCP=ipv4'), expect: NO_DEFAULT },
      { systemd },
    );
    expect(result.failures).toMatchObject([{ kind: 'present' }]);
  });

  test('a link that never settles fails with its state and the reason', async () => {
    const result = await verdict({ files: eth0('DHCP=ipv4'), expect: NO_DEFAULT }, { systemd });
    expect(result.failures).toMatchObject([
      { kind: 'unsettled', text: expect.stringContaining('waits for a DHCPv4 lease') },
    ]);
    expect(result.networkd).toEqual([
      expect.stringContaining('eth0: configuring (10-eth0.network); it waits for a DHCPv4'),
    ]);
  });
});

describe('duplicate address detection', () => {
  const clock = {
    'net.ipv6.conf.eth0.accept_dad': 1,
    'net.ipv6.conf.eth0.router_solicitation_delay': 1,
    'net.ipv6.conf.default.router_solicitation_delay': 1,
    'net.ipv6.neigh.eth0.retrans_time_ms': 1000,
    'net.ipv6.neigh.br0.retrans_time_ms': 1000,
  };
  const files = { ...STATIC, 'br0.netdev': '[NetDev]\nName=br0\nKind=bridge\n' };
  testEach(['namespace', slow('container')])(
    'is on in a %s, and no sysctl shows that it is hurried',
    async (backend) => {
      const commands = [{ run: 'cat /proc/net/dev_snmp6/eth0', matches: 'Icmp6OutNeighborSolicits\\s+1' }];
      const steps = ['restart', { expect: { sysctl: clock } }];
      expect((await verdict({ files, expect: { sysctl: clock, commands }, steps }, { backend })).failures).toEqual([]);
    },
  );
  test('keeps a pace that a command has set', async () => {
    await using box = await boot({ systemd: 257, files });
    await box.exec('echo 0 >/proc/sys/net/ipv6/conf/eth0/router_solicitation_delay');
    await box.step('reload');
    await box.expect({ sysctl: { ...clock, 'net.ipv6.conf.eth0.router_solicitation_delay': 0 } });
  });
  test('finds an address that the peer has too', async () => {
    const links = { eth0: { peer: { addresses: ['2001:db8::10/64'] } } };
    const { failures } = await verdict({
      links,
      files: eth0('Address=2001:db8::10/64'),
      expect: { addresses: ['2001:db8::10/64'] },
    });
    expect(failures[0].nearest).toContain('it is dadfailed');
  });
});

test('a scenario that asks for "configured" waits until networkd says so', SLOW, async () => {
  const expectation = { networkd: { eth0: { setup: 'configured' } }, log: ['No RA received'] };
  expect((await verdict({ files: STATIC, expect: expectation }, { systemd: 252 })).status).toBe('passed');
});

test('a failure names its step, and a bounce is seen', async () => {
  const steps = [
    { link: { eth0: 'down' } },
    { link: { eth0: 'up' } },
    { expect: { absent: { events: ['link eth0 down'] } } },
  ];
  expect((await verdict({ ...PASSING, steps })).failures).toMatchObject([
    { kind: 'present', step: 'step 2: link eth0 up' },
  ]);
});

test("an option that dnsmasq refuses is bad input, in dnsmasq's words", async () => {
  const links = { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24', options: { 'no-such-option': 1 } } } } };
  expect(await verdict({ ...PASSING, links })).toMatchObject({
    exitCode: 2,
    reason: expect.stringContaining('bad dhcp-option'),
  });
});

test('a link that waits only for a router has settled, and one that also lacks a route has not', async () => {
  const scenario = (...lines) => ({
    links: ['eth0', 'eth1'],
    files: { ...STATIC, '20.network': network('eth1', ...lines) },
    expect: { networkd: { eth0: { setup: 'configured' } } },
  });
  expect((await verdict(scenario())).failures).toEqual([]);
  const lacking = scenario('[Route]', 'Destination=203.0.113.0/24', 'Gateway=192.0.2.1', 'GatewayOnLink=no');
  expect((await verdict(lacking)).failures).toMatchObject([{ kind: 'unsettled' }]);
});
