import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { boot } from '../index.ts';
import { folder, network } from './support.ts';

const BYTES = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const ODD_NAME = `/opt/it's $(a) "b" %s \\n é`;

const options = {
  links: {
    eth0: { peer: { dhcp4: { lease: '192.0.2.10/24', router: '192.0.2.1' }, ra: { prefix: '2001:db8::/64' } } },
    eth1: { mac: '52:54:00:12:34:56' },
  },
  files: {
    '10-eth0.network': network('eth0', 'DHCP=ipv4'),
    '10-eth1.network': network('eth1', 'Address=198.51.100.10/24'),
    '99-all.network': network('*'),
    [ODD_NAME]: { base64: BYTES.toString('base64') },
  },
};

/** The tests that every backend must pass, as the body of a suite. */
export function backendContract({ backend, systemd }) {
  let box: Awaited<ReturnType<typeof boot>>;
  const output = async (command) => (await box.exec(command)).stdout.trim();
  // Where there can be no VM, asking for one skips a test but fails a beforeAll.
  beforeEach(async () => {
    box ??= await boot({ ...options, backend, systemd });
  }, 900_000);
  afterAll(() => box?.stop());

  test('runs that version, under an init unless it is a namespace', async () => {
    expect(await output('networkctl --version')).toMatch(new RegExp(`^systemd ${systemd} `));
    expect(await output('cat /proc/1/comm')).toBe(backend === 'namespace' ? 'bash' : 'systemd');
    if (backend !== 'namespace')
      expect(await output('systemctl is-active systemd-networkd systemd-udevd systemd-journald')).toBe(
        'active\nactive\nactive',
      );
  });

  test('has udev, which has seen the links', async () =>
    expect(await output('udevadm info /sys/class/net/eth1')).toContain('99-default.link'));

  test('has the links asked for, no others, and a fixed identity', async () => {
    expect((await box.state()).links.map(({ ifname, address }) => `${ifname} ${address}`)).toEqual([
      'lo 00:00:00:00:00:00',
      'eth0 02:00:00:00:00:01',
      'eth1 52:54:00:12:34:56',
    ]);
    expect(await output('cat /etc/machine-id /proc/sys/kernel/hostname')).toBe(
      '6e657470726f6f660000000000000001\nnetproof',
    );
  });

  test('gets files byte for byte, whatever their name', async () => {
    expect(await output('ls /opt; sha256sum </opt/*')).toBe(
      `${ODD_NAME.slice(5)}\n${createHash('sha256').update(BYTES).digest('hex')}  -`,
    );
  });

  test("passes on a command's status and both outputs, and is not held by what it leaves running", async () => {
    expect(await box.exec('sleep 600 & printf out; printf err >&2; exit 7')).toEqual({
      status: 7,
      stdout: 'out',
      stderr: 'err',
    });
  });

  test('has the usual files in /dev', async () =>
    expect(await output('echo a | cat /dev/stdin >/dev/shm/a; cat /dev/shm/a >/dev/stdout')).toBe('a'));

  test("neither sees nor writes the host's files", async () => {
    const host = folder({ there: 'x' });
    expect((await box.exec(`test -e ${host}/there`)).status).toBe(1);
    await box.exec(`mkdir -p ${host} && touch ${host}/written`);
    expect(existsSync(join(host, 'written'))).toBe(false);
  });

  test('has working peers', async () => {
    await box.expect({
      routes: ['default via 192.0.2.1 dev eth0', 'default via fe80::1 dev eth0'],
      reachable: ['192.0.2.1', '2001:db8::1'],
    });
  });

  test('takes every step', async () => {
    const address = (line) => box.expect({ addresses: [line] });
    await box.step({ peer: { eth0: { files: { '10.network': network('eth0', 'Address=192.0.2.2/24') } } } });
    await box.step({
      files: { '10-eth0.network': null, '10-eth1.network': network('eth1 eth2', 'Address=198.51.100.11/24') },
    });
    await box.step('reload');
    await box.expect({ peer: 'eth0', addresses: ['192.0.2.2/24'], sysctl: { 'net.ipv6.conf.eth0.mtu': 1500 } });
    await address('198.51.100.11/24 dev eth1');
    await box.step({ carrier: { eth1: false } });
    expect(await box.state()).not.toHaveAddress('198.51.100.11');
    await box.step({ carrier: { eth1: true } });
    await address('198.51.100.11/24 dev eth1');
    await box.step({ 'add-link': 'eth2' });
    await address('198.51.100.11/24 dev eth2');
    await box.step({ run: 'ip address flush dev eth1 scope global' });
    await box.step({ reconfigure: 'eth1' });
    await address('198.51.100.11/24 dev eth1');
    await box.step('stop');
    await box.step({ link: { eth1: 'down' } });
    expect(await box.state()).not.toHaveLink('eth1', { flags: ['UP'] });
    await box.step('start');
    await box.step('restart');
    expect(await box.state()).toHaveLink('eth1', { operstate: 'UP' });
  });

  test('reports a crash, and can be stopped twice', async () => {
    await box.exec(
      'kill -KILL $(grep -l "(systemd-network) . 1 " /proc/[0-9]*/stat | cut -d/ -f3 | sort -n | tail -1)',
    );
    // Under an init, news of a link has networkd's socket start it again. That must not hide how it ended.
    await box.exec('ip link set eth1 mtu 1400; sleep 0.5');
    await expect(box.state()).rejects.toThrow('crashed, with signal KILL');
    await Promise.all([box.stop(), box.stop()]);
    await expect(box.exec('true')).rejects.toThrow('the sandbox ended');
  });
}

export async function expectFreshStarts(backend) {
  for (let round = 0; round < 2; round++) {
    await using box = await boot({ backend, systemd: 257 });
    expect((await box.exec('mkdir /left-behind && ip link add left type bridge')).status).toBe(0);
  }
}
