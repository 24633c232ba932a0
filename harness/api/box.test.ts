import { expect, test } from 'vitest';
import { boot, InputError, MachineError } from '../index.ts';
import { SLOW } from '../test/slow.ts';
import { eth0, network, STATIC } from '../test/support.ts';

const HAS_ADDRESS = { addresses: ['192.0.2.10/24 dev eth0'] };

test('a box refuses what a scenario refuses, and goes on without it', async () => {
  await using box = await boot({
    systemd: 257,
    files: STATIC,
    links: { eth0: { peer: { addresses: ['192.0.2.1/24'] } } },
  });
  const refuses = async (step, words) => {
    const error = await box.step(step).catch((thrown) => thrown);
    expect([error, error?.message]).toEqual([expect.any(InputError), expect.stringContaining(words)]);
  };
  await box.exec('true');
  await refuses({ expect: { since: 'step', absent: { events: ['link eth0 deleted'] } } }, 'needs a step before it');
  await refuses({ expect: { peer: 'eth0', absent: { log: ['Configuring with'] } } }, 'runs no networkd');
  await refuses({ expect: { peer: 'eth0', absent: { events: ['address 192.0.2.1/24'] } } }, "not for a peer's block");
  await refuses({ expect: [HAS_ADDRESS, { renderer: 'netplna', routes: ['default'] }] }, 'not in render.with');
  await refuses({ 'add-link': ['eth1', 'eth0'] }, 'given twice');
  await refuses('start', 'networkd is running');
  await box.step({ 'add-link': 'eth1' });
  await box.step('stop');
  await refuses({ expect: { declared: true } }, 'networkd is stopped');
  await box.expect({ links: { eth1: { address: '02:00:00:00:00:02' } } });
});

test.each([
  [{ expect: { routes: ['default via 192.0.2.99'] } }, 'expected default via 192.0.2.99'],
  [{ steps: [{ run: 'false' }] }, 'ended with status 1'],
  [{ steps: [{ link: { eth0: 'down' } }, { expect: HAS_ADDRESS }] }, 'expected 192.0.2.10/24'],
  [{ expect: { systemd: 247, ...HAS_ADDRESS } }, 'checks nothing'],
  [{ 'known-failure': { reason: 'any' } }, 'not for boot()'],
])('boot does not drop %j', (rest, words) =>
  expect(boot({ systemd: 257, files: STATIC, ...rest })).rejects.toThrow(words),
);

test('a forced backend refuses what it cannot judge, and the box is then as it was', async () => {
  await using box = await boot({ systemd: 257, backend: 'namespace', files: STATIC, steps: [{ 'add-link': 'eth1' }] });
  await expect(box.expect({ absent: { sysctl: { 'net.ipv4.tcp_syn_retries': 99 } } })).rejects.toThrow(MachineError);
  await expect(box.exec('chmod 600 /etc/systemd/network/10-eth0.network')).rejects.toThrow(MachineError);
  expect((await box.exec('ls -l /etc/systemd/network/10-eth0.network')).stdout).toMatch(/^-rw-r--r--/);
  const state = await box.state();
  expect(state).toHaveLink('eth1');
  expect(() => expect(state).not.toHaveLink('eth0', { permaddr: '02:00:00:00:00:01' })).toThrow(MachineError);
});

test('a box moves to a sandbox that fits, and takes its history along', SLOW, async () => {
  await using box = await boot({ systemd: 257, files: STATIC });
  await box.step({ 'add-link': 'eth1' });
  await expect(box.expect({ routes: ['10.0.0.0/8'] })).rejects.toThrow('expected');
  await box.exec('chmod 600 /etc/systemd/network/10-eth0.network');
  await box.step('restart');
  expect(box.backend).not.toBe('namespace');
  await box.expect({ links: ['eth1'], networkd: { eth0: { setup: 'unmanaged' } } });
});

/** This rules out the short cut of fast duplicate address detection, so it takes a new sandbox. */
const PACE = { run: 'cat /proc/sys/net/ipv6/conf/eth0/router_solicitation_delay' };

test('an expectation that held must hold again in a new sandbox', async () => {
  await using box = await boot({ systemd: 257 });
  const run = 'cat /tmp/drawn 2>/dev/null || tee /tmp/drawn </proc/sys/kernel/random/uuid';
  await box.expect({ commands: { run, stdout: (await box.exec(run)).stdout } });
  await expect(box.step(PACE)).rejects.toThrow('where an earlier one fails');
});

test('a DHCP server that a step brings starts, as it does in a scenario', async () => {
  const peer = { files: { '10.network': network('eth0', 'DHCP=ipv4') } };
  await using box = await boot({ systemd: 257, links: { eth0: { peer } }, files: STATIC });
  await box.step({ files: eth0('Address=192.0.2.1/24', 'DHCPServer=yes') });
  await box.step('reload');
  await box.expect({ peer: 'eth0', routes: ['default via 192.0.2.1'] });
});

const SHORT_TIMER = { run: 'ip address add 203.0.113.5/32 dev lo valid_lft 12 preferred_lft 12' };

test('a link that is stuck behind a short timer fails, and finding that out costs the box no time', async () => {
  const files = eth0('DHCP=ipv4', 'IPv6AcceptRA=no', 'LinkLocalAddressing=no');
  await using box = await boot({ systemd: 257, files, before: [SHORT_TIMER] });
  await expect(box.expect({ links: ['eth0'] })).rejects.toThrow('never settles');
  expect((await box.state()).problems).toEqual([expect.stringContaining('never settles')]);
  await box.expect({ addresses: ['203.0.113.5/32'], networkd: { eth0: { setup: 'configuring' } } });
});

test('looking again and again lets no timer run out', async () => {
  await using box = await boot({ systemd: 257, files: eth0('Address=192.0.2.10/24', 'IgnoreCarrierLoss=1min') });
  await box.step({ carrier: { eth0: false } });
  for (let look = 0; look < 12; look++) expect(await box.state()).toHaveAddress('192.0.2.10/24');
});

test('calls that are made at once run in their order', async () => {
  await using box = await boot({ systemd: 257, files: STATIC });
  const [, down, , up] = await Promise.all([
    box.step({ link: { eth0: 'down' } }),
    box.state(),
    box.step({ link: { eth0: 'up' } }),
    box.state(),
  ]);
  expect(down).not.toHaveAddress('192.0.2.10/24');
  expect(up).toHaveAddress('192.0.2.10/24');
});
