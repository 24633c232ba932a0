import { beforeAll, expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { takeAllAsProven } from '../../test/all-proven.ts';
import { describeEach, slow } from '../../test/slow.ts';
import { eth0, STATIC, verdict } from '../../test/support.ts';

const links = {
  eth0: {
    peer: {
      dhcp4: { lease: '192.0.2.10/24', dns: '192.0.2.53' },
      names: { 'host.example': ['192.0.2.7', '192.0.2.8'] },
    },
  },
};
const files = {
  ...eth0('DHCP=ipv4', 'Domains=example ~corp.example', 'DNSDefaultRoute=yes'),
  '10-eth0.link': '[Match]\nOriginalName=eth0\n[Link]\nMTUBytes=1400\n',
  '10-v0.netdev': '[NetDev]\nName=v0\nKind=veth\n[Peer]\nName=v1\n',
};

describeEach([slow(247), 257])('on systemd %i', (systemd) => {
  let box: Awaited<ReturnType<typeof boot>>;
  beforeAll(async () => {
    box = await boot({ systemd, files, links });
    return () => box.stop();
  }, 900_000);

  const count = (block) =>
    box.expect(block).then(
      () => 0,
      ({ message }) => message.match(/^expected /gm)?.length ?? message,
    );

  async function passesAndFails(right, wrong, claims: number) {
    await box.expect({ ...right, absent: wrong });
    expect(await count({ ...wrong, absent: right })).toBe(2 * claims);
  }

  test('resolved', () =>
    passesAndFails(
      { resolved: { eth0: { dns: '192.0.2.53', domains: ['example', '~corp.example'], 'default-route': true } } },
      { resolved: { eth0: { dns: '192.0.2.54', domains: ['~example', 'corp.example'], 'default-route': false } } },
      3,
    ));

  test('resolves', () =>
    passesAndFails(
      { resolves: { host: ['192.0.2.8', '192.0.2.7'], 'other.example': [] } },
      { resolves: { host: [], 'other.example': '192.0.2.7' } },
      2,
    ));

  test('link-file', () =>
    passesAndFails(
      { networkd: { eth0: { 'link-file': '10-eth0.link' } } },
      { networkd: { eth0: { 'link-file': '99-default.link' } } },
      1,
    ));

  test('netdev-file', async () => {
    const right = { networkd: { v0: { 'netdev-file': '10-v0.netdev' }, eth0: { 'netdev-file': null } } };
    const wrong = { networkd: { v0: { 'netdev-file': null }, eth0: { 'netdev-file': '10-v0.netdev' } } };
    if (systemd >= 257) await passesAndFails(right, wrong, 2);
    else await expect(box.expect({ absent: wrong })).rejects.toThrow('only from 257');
  });

  test('status', async () => {
    const status = (MTU, Address) => ({ networkd: { eth0: { status: { MTU, DNS: [{ Address }] } } } });
    if (systemd === 247) return expect(box.expect({ absent: status(1, '::1') })).rejects.toThrow('has no JSON');
    await passesAndFails(status(1400, '192.0.2.53'), status(1500, '192.0.2.54'), 2);
    expect(await count({ absent: { networkd: { eth0: { status: { MUT: 1, DNS: [{ Adress: '::1' }] } } } } })).toBe(2);
  });
});

test('a name has no address where there is no server, since there are no fallback servers', async () => {
  const result = await verdict({ files: STATIC, expect: { resolves: { 'host.example': [] } } });
  expect(result.status).toBe('passed');
});

test('a resolved that does not run is an error under absent', async () => {
  takeAllAsProven();
  await using box = await boot({ systemd: 257, files: STATIC });
  await box.exec('ln -sf /bin/false /usr/lib/systemd/systemd-resolved');
  await expect(box.expect({ absent: { resolves: { 'host.example': '192.0.2.7' } } })).rejects.toThrow('did not start');
});

test.each([
  { links: { eth0: { peer: { names: { 'a,b': '192.0.2.7' } } } }, expect: { links: ['eth0'] } },
  { expect: { absent: { resolved: { eth0: { dns: 'host.example' } } } } },
  { expect: { networkd: { eth0: { status: { DNS: [] } } } } },
  { expect: { wireguard: { wg0: { peers: ['short='] } } } },
])('refuses %j', async (scenario) => expect((await verdict({ files: STATIC, ...scenario })).exitCode).toBe(2));
