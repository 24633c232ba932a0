/** @module-tag slow */
import { expect, test } from 'vitest';
import { PASSING, STATIC, verdict } from '../../test/support.ts';
import { newestImage } from '../image/image.ts';
import { residentVm } from './resident.ts';

/** The kernel has been up for longer at each scenario, until it is restored. */
async function inResident(script) {
  await using sandbox = await residentVm.start(await newestImage.root());
  const { output, sections } = await sandbox.channel.ask(`${script}\nsection uptime; cat /proc/uptime`, {
    timeoutMs: 60_000,
  });
  return { output, uptime: Number.parseFloat(sections.get('uptime')) };
}

test('the VM stays up, and nothing of one sandbox is in the next', async () => {
  const look =
    'ls /etc/left /sys/class/net; cat /proc/sys/net/ipv4/ip_forward /proc/sys/vm/swappiness /proc/[0-9]*/comm';
  const first = await inResident(`${look}; touch /etc/left; ip link add left type dummy; sleep 600 &
    { echo 1 >/proc/sys/net/ipv4/ip_forward; echo 7 >/proc/sys/vm/swappiness; } 2>/dev/null`);
  const second = await inResident(look);
  expect(second.uptime).toBeGreaterThan(first.uptime);
  expect(second.output).toBe(first.output);
});

test('a module that a sandbox had loaded is gone for the next', async () => {
  const has = '[[ -d /sys/module/sch_prio ]] && echo loaded';
  expect((await inResident(`tc qdisc add dev lo root prio; ${has}`)).output).toBe('loaded\n');
  expect((await inResident(has)).output).toBe('');
});

test('a sandbox that dies or hangs does not take the next with it', async () => {
  await expect(inResident('echo last words; exit')).rejects.toThrow(/the sandbox ended.*last words/s);
  await using sandbox = await residentVm.start(await newestImage.root());
  await expect(sandbox.channel.ask('sleep 600', { timeoutMs: 500 })).rejects.toThrow('did not answer');
  await sandbox.stop();
  expect((await inResident('echo alive')).output).toBe('alive\n');
});

test('a command that sets something for the whole kernel gets a machine of its own', async () => {
  const commands = [{ run: 'echo 7 >/proc/sys/vm/swappiness && cat /proc/sys/vm/swappiness', stdout: '7' }];
  const result = await verdict({ files: STATIC, expect: { commands } });
  expect(result).toMatchObject({
    status: 'passed',
    backend: 'vm',
    why: expect.stringContaining('not the resident VM'),
  });
});

const WAITING = { files: STATIC, steps: [{ wait: '20min' }, { expect: PASSING.expect }] };

test.each([247, 257])("on %i a long wait passes on the kernel's clock", async (systemd) => {
  const steps = [
    { run: 'ip address add 198.51.100.1/24 dev lo valid_lft 1000 preferred_lft 1000' },
    { wait: '950s' },
    { expect: { addresses: ['198.51.100.1/24'] } },
    { wait: '100s' },
    { expect: { absent: { addresses: ['198.51.100.1/24'] } } },
  ];
  const result = await verdict({ files: STATIC, steps }, { systemd });
  expect(result).toMatchObject({ status: 'passed', backend: 'vm', why: expect.stringContaining('virtual time') });
});

test('so it does on a booted machine, and the limit is seven days', async () => {
  const commands = { run: 'cat /proc/1/comm', stdout: 'systemd' };
  const steps = [...WAITING.steps, { expect: { commands } }];
  expect(await verdict({ ...WAITING, steps }, { backend: 'vm' })).toMatchObject({ status: 'passed' });
  expect(await verdict({ ...PASSING, steps: [{ wait: '8d' }] })).toMatchObject({
    exitCode: 2,
    reason: expect.stringContaining('7d'),
  });
});
