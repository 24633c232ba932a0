import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { takeAllAsProven } from '../../test/all-proven.ts';
import { describeEach, SLOW, slow } from '../../test/slow.ts';
import {
  eth0,
  netproof,
  network,
  PASSING,
  expectToPass as passes,
  STATIC,
  scenarioFile,
  verdict,
} from '../../test/support.ts';

const [HAS, LACKS] = [
  { expect: { addresses: ['192.0.2.10/24'] } },
  { expect: { absent: { addresses: ['192.0.2.10/24'] } } },
];

describeEach([slow(252), 257])("on %i, a timer of the scenario's own runs out only in a wait:", (systemd) => {
  const options = { systemd };

  test('IgnoreCarrierLoss= with a time', () =>
    passes(
      {
        links: { eth0: {}, eth1: { peer: { ra: { prefix: '2001:db8::/64' } } } },
        files: { ...eth0('Address=192.0.2.10/24', 'IgnoreCarrierLoss=8s'), '20.network': network('eth1') },
        steps: [{ carrier: { eth0: false } }, HAS, { wait: '5s' }, HAS, { wait: '3s' }, LACKS],
      },
      options,
    ));

  test('a lease', () =>
    passes(
      {
        links: { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24', time: '2min' } } } },
        files: eth0('DHCP=ipv4'),
        steps: [{ peer: { eth0: null } }, ...Array(8).fill({ files: { '/tmp/x': '' } }), HAS],
      },
      options,
    ));

  test("a router's lifetime", () => {
    const route = { routes: ['default via fe80::1'] };
    const steps = [{ peer: { eth0: null } }, { expect: route }, { wait: '12s' }, { expect: { absent: route } }];
    const links = { eth0: { peer: { ra: { prefix: '2001:db8::/64', lifetime: '12s' } } } };
    return passes({ links, files: eth0(), expect: route, steps }, options);
  });
});

test('a link that is stuck is found though a short lifetime cuts the quiet time short', async () => {
  const router = network('eth0', 'IPv6SendRA=yes', '[IPv6SendRA]', 'DNS=2001:db8::53', 'DNSLifetimeSec=10');
  const { failures } = await verdict({
    links: { eth0: { peer: { files: { '10.network': router } } }, eth1: {} },
    files: { ...STATIC, '20.network': network('eth1', 'DHCP=ipv4') },
    expect: { networkd: { eth0: { dns: '2001:db8::53' } } },
  });
  expect(failures).toMatchObject([{ kind: 'unsettled', text: expect.stringContaining('eth1 never settles') }]);
});

test('a client that has long been asking gets a lease from a server that comes late', () => {
  const idle = Array(3).fill({ files: { '/tmp/x': '' } });
  return passes({
    files: eth0('DHCP=ipv4'),
    steps: [...idle, { peer: { eth0: { dhcp4: { lease: '192.0.2.10/24' } } } }, HAS],
  });
});

test('what a command left running is given its real time', () =>
  passes({ steps: [{ run: '(sleep 2; ip address add 192.0.2.10/24 dev eth0) &' }, HAS] }));

test('a networkd that loops without changing the tables is judged', async () => {
  takeAllAsProven();
  // It keeps networkd's queue of notifications half full. An unbounded flood would overflow it on a busy machine.
  const half = Math.min(Number(readFileSync('/proc/sys/net/core/rmem_max', 'utf8')), 4e6);
  const changes = 'link set eth0 txqueuelen 1000\nlink set eth0 txqueuelen 999\n'.repeat(Math.floor(half / 20_000));
  const batch = `while :; do
    room=yes
    while read -r _ _ _ _ queued _; do [[ $queued == Rmem ]] || ((queued < ${half})) || room=; done </proc/net/netlink
    [[ -z $room ]] || ip -batch - <<<'${changes}'
  done`;
  // With that score it no longer counts as the scenario's own, so nothing but networkd's own loop holds settling up.
  await passes({ ...PASSING, steps: [{ run: `(echo 0 >/proc/self/oom_score_adj; ${batch}) &` }, HAS] });
});

test('a pulled cable leaves the peer as it was', () => {
  const files = {
    '10.network': network(
      'eth0',
      'ConfigureWithoutCarrier=yes',
      'Address=2001:db8::1/64',
      '[Route]',
      'Destination=203.0.113.0/24',
    ),
  };
  const peer = { peer: 'eth0', addresses: ['fe80::1/64', '2001:db8::1/64'], routes: ['203.0.113.0/24 dev eth0'] };
  const pulled = { ...peer, links: { eth0: { flags: ['UP', 'NO-CARRIER'] } } };
  const steps = [
    { carrier: { eth0: false } },
    { expect: [pulled, LACKS.expect] },
    { carrier: { eth0: true } },
    { expect: [peer, HAS.expect] },
  ];
  return passes({ links: { eth0: { peer: { files } } }, files: STATIC, steps });
});

test('a peer that is paused has not settled', async () => {
  takeAllAsProven();
  const pause = 'kill -STOP $(grep -l peer0/network /proc/[0-9]*/mountinfo | cut -d/ -f3)';
  const links = { eth0: { peer: { files: { '10.network': network('eth0') } } } };
  const { failures } = await verdict({ ...PASSING, links, timeout: '2s', steps: [{ run: pause }] });
  expect(failures).toMatchObject([{ kind: 'unsettled', text: expect.stringContaining('is paused') }]);
});

test('without its library, it really waits and says so', SLOW, async () => {
  const scenario = scenarioFile({ files: STATIC, expect: { log: ['No RA received'] } });
  const { exitCode, all } = await netproof(['run', scenario, '--systemd', '252'], { env: { NETPROOF_CC: 'false' } });
  expect([exitCode, all]).toEqual([0, expect.stringContaining('really waits 30 s')]);
});

test('a peer that is slow to start is waited for, and the clock is still moved', async () => {
  takeAllAsProven();
  // The shell that starts a peer's networkd is made to sleep as an event loop does.
  const pause = '[[ $* == *systemd-networkd* ]] && { read -t 0.5 <> <(:); : >/run/was-slow; }';
  const bash = { text: `#!/bin/bash\n${pause}\nexec /bin/bash "$@"\n`, mode: '0755' };
  const peer = { eth0: { files: { '10.network': network('eth0', 'Address=192.0.2.2/24') } } };
  const { status, notes } = await verdict({
    files: { ...STATIC, '/usr/local/bin/bash': bash },
    steps: [
      { peer },
      { expect: { peer: 'eth0', addresses: ['192.0.2.2/24'] } },
      { expect: { commands: [{ run: 'test -e /run/was-slow' }] } },
    ],
  });
  expect([status, notes]).toEqual(['passed', []]);
});

test("a peer's client that has long been asking gets a lease once the machine serves", () => {
  const links = { eth0: { peer: { files: { '10.network': network('eth0', 'DHCP=ipv4') } } } };
  const idle = Array(3).fill({ files: { '/tmp/x': '' } });
  const serve = [{ files: eth0('Address=192.0.2.1/24', 'DHCPServer=yes') }, 'reload'];
  const leased = { expect: { peer: 'eth0', addresses: ['within 192.0.2.0/24'] } };
  return passes({ links, files: eth0('Address=192.0.2.1/24'), steps: [...idle, ...serve, leased] });
});
