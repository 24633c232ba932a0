/** @module-tag slow */
import { expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { netproof, scenarioFile } from '../../test/support.ts';

const SERVER = '[Match]\nName=eth0\n[Network]\nAddress=192.0.2.1/24\nDHCPServer=yes\n';
const CLIENT = '[Match]\nName=*\n[Network]\nDHCP=ipv4\n';

const run = (scenario, systemd) => netproof(['run', scenarioFile(scenario), '--systemd', systemd]);

const runs = (version) => ({ run: `networkctl --version | grep -q 'systemd ${version} '` });

test('a DHCP server works after an upgrade, on the moved clock', async () => {
  const peer = { files: { '10.network': `${CLIENT}[DHCPv4]\nUseHostname=no\n` } };
  const steps = [
    { upgrade: 'trixie' },
    runs(257),
    { peer: { eth0: peer } },
    { expect: { peer: 'eth0', routes: ['default via 192.0.2.1'] } },
  ];
  const { stdout, stderr, exitCode } = await run(JSON.stringify({ files: { '10.network': SERVER }, steps }), '247');
  expect(stdout + stderr).not.toContain('really waits');
  expect(exitCode, stdout + stderr).toBe(0);
});

test('a second upgrade replaces the first, and may go back', async () => {
  const files = { '10.network': '[Match]\nName=eth0\n[Network]\nIPv4ReversePathFilter=strict\n' };
  const filter = (value) => ({ expect: { sysctl: { 'net.ipv4.conf.eth0.rp_filter': value } } });
  const clear = { run: 'echo 0 >/proc/sys/net/ipv4/conf/eth0/rp_filter' };
  const steps = ['stop', clear, { upgrade: 247 }, 'reload', filter(0), { upgrade: 257 }, filter(1)];
  const { stdout, stderr, exitCode } = await run(JSON.stringify({ files, steps }), '257');
  expect(exitCode, stdout + stderr).toBe(0);
});

test.each([
  ['999', 'no image "999"'],
  ['host', 'the host is none'],
])('an upgrade to %s is bad input, with its line', async (name, message) => {
  const { stdout, stderr, exitCode } = await run(`steps:\n  - upgrade: ${name}\nexpect: { routes: [default] }`, '252');
  expect(exitCode).toBe(2);
  expect(stdout + stderr).toMatch(new RegExp(`:2\\b[^]*${message}`));
});

test('a box can upgrade', async () => {
  await using box = await boot({ systemd: 252, backend: 'namespace' });
  await box.step({ upgrade: 257 });
  await box.expect({ commands: { run: 'networkctl --version', contains: 'systemd 257' } });
});
