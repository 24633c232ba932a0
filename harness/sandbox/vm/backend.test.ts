/** @module-tag slow */
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { boot, runScenarios } from '../../index.ts';
import { which } from '../../support/host/paths.ts';
import { folder, netproof, network, PASSING, scenarioFile, verdict } from '../../test/support.ts';
import { newestImage } from '../image/image.ts';
import { vm } from './backend.ts';

test("a panic is exit 3 with the console's last lines", async () => {
  const result = await verdict({ ...PASSING, steps: [{ run: 'echo c >/proc/sysrq-trigger' }] }, { backend: 'vm' });
  expect(result).toMatchObject({ exitCode: 3, reason: expect.stringContaining('Kernel panic') });
});

test("a hang ends with the console's last lines", async () => {
  await using sandbox = await vm.start(await newestImage.root());
  await sandbox.channel.must('write to the console', ['echo last sign of life >/dev/ttyS0']);
  await expect(sandbox.channel.ask('kill -STOP $$', { timeoutMs: 1000 })).rejects.toThrow(
    /did not answer.*last sign of life/s,
  );
});

test('a missing QEMU is exit 3 with the command to install it', async () => {
  const bin = join(folder(), 'bin');
  mkdirSync(bin);
  for (const name of ['apt-get', 'dnf', 'pacman'].filter(which)) symlinkSync(which(name), join(bin, name));
  const { exitCode, all } = await netproof(['run', scenarioFile(PASSING), '--backend', 'vm'], { env: { PATH: bin } });
  expect([exitCode, all]).toEqual([3, expect.stringMatching(/To install: .*qemu-system-x86/)]);
});

test('real NICs have their MAC, a peer and a carrier, also when added later', async () => {
  const peer = { dhcp4: { lease: '192.0.2.10/24' } };
  const files = { '10.network': network('*', 'DHCP=ipv4').replace('Name=*', 'Driver=virtio_net') };
  await using box = await boot({ systemd: 257, links: { eth0: { mac: '52:54:00:12:34:56', peer } }, files });
  expect(
    (await box.exec('readlink /sys/class/net/eth0/device/driver; cat /sys/class/net/eth0/addr_assign_type')).stdout,
  ).toMatch(/virtio_net\n0\n$/);
  expect(await box.state()).toHaveLink('eth0', { address: '52:54:00:12:34:56' });
  await box.step({ carrier: { eth0: false } });
  expect(await box.state()).not.toHaveAddress('192.0.2.10');
  await box.step({ 'add-link': { eth1: { peer } } });
  expect(await box.state()).toHaveAddress('192.0.2.10/24 dev eth1');
});

test('networkd 247 can masquerade, which takes a module that the kernel does not load by itself', async () => {
  const file = 'scenarios/setups/masquerading-router.scenario.yaml';
  expect(await runScenarios([file], { systemd: 247, backend: 'vm' })).toMatchObject([{ status: 'passed' }]);
});

test('a real NIC that stays down does not hold up its peer', async () => {
  const links = { eth0: { peer: { ra: { prefix: '2001:db8::/64' } } } };
  const files = { '10.network': '[Match]\nDriver=virtio_net\n[Link]\nActivationPolicy=manual\n' };
  expect(await verdict({ links, files, expect: { links: { eth0: { operstate: 'DOWN' } } } })).toMatchObject({
    status: 'passed',
  });
});

test('each restore of a snapshot draws other random numbers', async () => {
  const draw = async () => {
    await using sandbox = await vm.start(await newestImage.root());
    return (await sandbox.channel.must('draw', ['print_file /proc/sys/kernel/random/uuid'])).output;
  };
  expect(new Set([await draw(), await draw(), await draw()]).size).toBe(3);
});

test("a real NIC has no name but those that the scenario's files give it", async () => {
  const files = { '10.link': '[Match]\nDriver=virtio_net\n[Link]\nAlternativeName=uplink\n' };
  const names = { run: 'ip link show eth0 | grep altname', contains: 'uplink' };
  const { failures } = await verdict({
    files,
    expect: { commands: [names], absent: { commands: [{ ...names, contains: 'enp' }] } },
  });
  expect(failures).toEqual([]);
});
