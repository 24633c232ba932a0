import { describe, expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { howToAllowNamespaces } from '../../support/host/user-namespaces.ts';
import { takeAllAsProvenInFile } from '../../test/all-proven.ts';
import { SLOW } from '../../test/slow.ts';
import { folder, netproof, PASSING, STATIC, scenarioFile } from '../../test/support.ts';
import { findImage, hostImage } from '../image/image.ts';
import { startNamespace } from './start.ts';

takeAllAsProvenInFile();

test("a sandbox is not the host's root, even when we are", async () => {
  await using box = await boot({ systemd: 257, backend: 'namespace' });
  expect((await box.exec('cat /proc/self/uid_map')).stdout.trim().split(/\s+/)[1]).not.toBe('0');
  expect((await box.exec('test -w /proc/sys/kernel/core_pattern')).status).toBe(1);
});

describe.runIf(hostImage())('host', () => {
  test("sees none of the host's network configuration", async () => {
    await using box = await boot({ systemd: 'host', files: { ...STATIC, '/usr/lib/systemd/network/20.network': '' } });
    expect(await box.state()).toHaveRoute('default via 192.0.2.1');
    const { stdout } = await box.exec(
      'find /etc/systemd /usr/lib/systemd/network /usr/local /etc/netplan -type f ! -name 99-default.link',
    );
    expect(stdout).toBe('/etc/systemd/network/10-eth0.network\n/usr/lib/systemd/network/20.network\n');
  });

  test('is the default, and builds nothing', async () => {
    const cache = folder();
    const { stdout } = await netproof(['run', scenarioFile(PASSING)], { env: { NETPROOF_CACHE: cache } });
    expect(stdout).toMatch(/^ok .*\(host\)/);
    expect((await netproof(['images', 'list'], { env: { NETPROOF_CACHE: cache } })).stdout).not.toContain('root');
  });
});

test("Ubuntu's restriction on user namespaces has its way out", () => {
  const ubuntu = { 'kernel.apparmor_restrict_unprivileged_userns': '1', 'kernel.unprivileged_userns_clone': '1' };
  expect(howToAllowNamespaces((name) => ubuntu[name])).toContain(
    'sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0',
  );
});

test("the agent's pause always ends, even on the bash of 247, whose timed read can miss its alarm", SLOW, async () => {
  await using sandbox = startNamespace(await findImage('247').root());
  const answer = await sandbox.channel.ask(
    'for ((n = 0; n < 300; n++)); do pause 0.00000$((n % 9 + 1)); done; echo ended',
  );
  expect(answer.output).toBe('ended\n');
});
