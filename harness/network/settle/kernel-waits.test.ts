import { expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { SLOW } from '../../test/slow.ts';
import { eth0, expectToPass, network, STATIC } from '../../test/support.ts';

const netdev = (name, kind, ...lines) => ['[NetDev]', `Name=${name}`, `Kind=${kind}`, ...lines, ''].join('\n');

const REMOVE = { peer: { eth0: null } };

test('a neighbour that does not answer has failed', () =>
  expectToPass({
    files: STATIC,
    steps: [{ run: 'echo >/dev/udp/192.0.2.99/9' }, { expect: { neighbours: ['192.0.2.99 dev eth0 failed'] } }],
  }));

test('so has one that a command lists', () =>
  expectToPass({
    files: eth0('Address=2001:db8::10/64'),
    steps: [
      { run: 'echo >/dev/udp/2001:db8::99/9' },
      { expect: { commands: [{ run: 'ip -6 neigh show', contains: 'FAILED' }] } },
    ],
  }));

test('an address is gone at the very end of its lifetime', () =>
  expectToPass({
    files: STATIC,
    steps: [
      { run: 'ip address add 198.51.100.1/24 dev eth0 valid_lft 2 preferred_lft 2' },
      { wait: '2s' },
      { expect: { absent: { addresses: ['198.51.100.1/24'] } } },
    ],
  }));

test('a neighbour that a box asks about only afterwards has failed too', async () => {
  await using box = await boot({ systemd: 257, files: STATIC });
  await box.step({ run: 'echo >/dev/udp/192.0.2.99/9' });
  await expect(box.expect({ neighbours: ['192.0.2.99 dev eth0 failed'] })).resolves.toBeUndefined();
});

const bonded = (...lines) => ({
  '10.netdev': netdev('bond0', 'bond', '[Bond]', ...lines),
  '20.network': network('bond0', 'Address=192.0.2.10/24', 'LinkLocalAddressing=no', 'IPv6AcceptRA=no'),
  ...eth0('Bond=bond0'),
});

test('a bond has missed as many probes as it may', SLOW, () =>
  expectToPass({
    links: { eth0: { peer: { addresses: ['192.0.2.1/24'] } } },
    files: bonded('Mode=active-backup', 'ARPIPTargets=192.0.2.1', 'ARPIntervalSec=200ms', 'ARPMissedMax=15'),
    steps: [REMOVE, { expect: { absent: { links: { eth0: { port: { mii_status: 'UP' } } } } } }],
  }),
);

test('a bond has forgotten a partner that is gone', SLOW, () => {
  const files = bonded('Mode=802.3ad', 'LACPTransmitRate=fast', 'MIIMonitorSec=100ms');
  const partner = { commands: [{ run: 'ip -details link show eth0', contains: 'ad_actor_oper_port_state 63' }] };
  return expectToPass({
    links: { eth0: { peer: { files: { ...files, '20.network': network('bond0', 'LinkLocalAddressing=no') } } } },
    files,
    expect: partner,
    steps: [REMOVE, { expect: { absent: partner } }],
  });
});

test('a bridge has taken over from a root that is gone', SLOW, () => {
  const bridged = (priority) => ({
    '10.netdev': netdev('br0', 'bridge', '[Bridge]', 'STP=yes', 'ForwardDelaySec=2', 'MaxAgeSec=6', priority),
    '20.network': network('br0', 'LinkLocalAddressing=no', 'IPv6AcceptRA=no'),
    ...eth0('Bridge=br0'),
  });
  const rootAt = (port) => ({ links: { br0: { root_port: port } } });
  return expectToPass({
    links: { eth0: { peer: { files: bridged('Priority=4096') } } },
    files: bridged(''),
    expect: rootAt(1),
    steps: [REMOVE, { expect: rootAt(0) }],
  });
});

test('WireGuard has tried again with a peer that came late', SLOW, () => {
  const OURS = ['GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=', 'vusmucdNusQBtIXWEZ0xmZXIXjxudqIQ8QEMRQ8p/CM='];
  const THEIRS = ['4JjZvpSq1s5OtBqyChBIbgMUrQ0r7Wl7EK6WAzjVyXc=', 'LdftvKSzqpVLsLOBbBDeK/VEx8abuhQo8CJCNT+x3no='];
  const tunnel = ([key], [, other], ...lines) => ({
    '20.netdev': netdev(
      'wg0',
      'wireguard',
      `[WireGuard]\nPrivateKey=${key}\nListenPort=51820\n[WireGuardPeer]\nPublicKey=${other}\nAllowedIPs=198.51.100.0/24`,
      ...lines,
    ),
    '20.network': network('wg0'),
  });
  return expectToPass({
    files: { ...STATIC, ...tunnel(OURS, THEIRS, 'Endpoint=192.0.2.1:51820', 'PersistentKeepalive=25') },
    steps: [
      { peer: { eth0: { addresses: ['192.0.2.1/24'], files: tunnel(THEIRS, OURS) } } },
      { expect: { wireguard: { wg0: { peers: { [THEIRS[1]]: { handshake: true } } } } } },
    ],
  });
});
