import { expect, test } from 'vitest';
import { boot, runScenarios } from '../index.ts';
import { SLOW } from '../test/slow.ts';
import { eth0, netproof, PASSING, STATIC, scenarioFile, verdict } from '../test/support.ts';

const run = async (name, systemd = 252) => (await runScenarios([`harness/test/judging/${name}.yaml`], { systemd }))[0];

test.each([
  ['absent-misspelt-links', ['present', 'present', 'present', 'present']],
  ['absent-order', ['present']],
  ['absent-resolved-not-running', ['present']],
  ['absent-sysctl-yes', ['present']],
  ['known-failure-with-none', ['unsettled', 'passed']],
  ['peer-excuses-machine', ['unsettled']],
  ['crash-is-no-refusal', ['renderer']],
])('%s fails with %j', SLOW, async (name, kinds) => {
  const { status, failures } = await run(name);
  expect([status, failures.map(({ kind }) => kind)]).toEqual(['failed', kinds]);
});

test.each(['wrong-why-metric', 'wrong-why-unknown-key'])('%s blames nothing', SLOW, async (name) => {
  expect(await run(name)).toMatchObject({ status: 'failed', causes: [] });
});

test('a status line says what the link waits for', SLOW, async () => {
  expect((await run('wrong-status-line')).networkd).toEqual([expect.stringContaining('waits for a DHCPv4 lease')]);
});

test('a range that nothing can meet is an error', async () => {
  expect(await run('range-that-nothing-meets')).toMatchObject({ exitCode: 2, line: 1 });
  const block = { systemd: '<250', routes: ['default'] };
  expect(await verdict({ ...PASSING, systemd: '>=252', expect: [PASSING.expect, block] })).toMatchObject({
    exitCode: 2,
  });
});

test('a run in which every case was skipped says so', async () => {
  const { stdout } = await netproof(['run', scenarioFile({ ...PASSING, systemd: 247 }), '--systemd', '257']);
  expect(stdout).toContain('Nothing was checked');
});

test.each([
  { sysctl: { 'net.ipv4.ip_forward': 'maybe' } },
  { links: ['eht0'] },
  { networkd: { eth0: { dns: '192.0.2.53' } } },
  { networkd: { eth0: { domains: 'Example.org.' } } },
  { networkd: { eth0: { llmnr: 'sometimes' } } },
  { networkd: { eth0: { file: '10-eht0.network' } } },
  { commands: { run: 'no-such-program 2>/dev/null | grep x' } },
])('%j is not absent', async (absent) => {
  const files = eth0('Address=192.0.2.10/24', 'DNS=192.0.2.53:853#dns.example', 'Domains=example.org');
  expect((await verdict({ files, expect: { absent } })).failures).toMatchObject([{ kind: 'present' }]);
});

test('a known failure does not cover a misspelt link', async () => {
  const scenario = { files: STATIC, 'known-failure': { reason: 'any' }, expect: { routes: ['default dev eht0'] } };
  expect((await verdict(scenario)).status).toBe('failed');
});

test('the API gives the verdict that a scenario gives', async () => {
  await using box = await boot({ systemd: 257, files: eth0('DHCP=ipv4') });
  const none = { absent: { routes: ['default'] } };
  await expect(box.expect(none)).rejects.toThrow('never settles');
  await box.expect({ ...none, networkd: { eth0: { setup: 'configuring' } } });
  await expect(box.expect({ ...none, peer: 'eth0' })).rejects.toThrow('has no peer');
  await expect(box.expect({ ...none, systemd: '<250' })).rejects.toThrow('checks nothing');
  const state = await box.state();
  expect(() => expect(state).not.toHaveRoute('default')).toThrow('never settles');
  expect(() => expect(state).toHaveLink('eth0')).toThrow('never settles');
});

test("with --reporter github, a scenario's text is fenced off from the runner", async () => {
  const commands = { run: 'echo "::warning::mine"', stdout: 'other' };
  const { stdout } = await netproof([
    'run',
    scenarioFile({ expect: { commands } }),
    '--systemd',
    '257',
    '--reporter',
    'github',
  ]);
  expect(stdout).toMatch(/^::stop-commands::(\S+)\n.*::warning::mine.*\n::\1::\n::error [^\n]*$/s);
});

test('a missing route shows its twins in other tables, however long the listing', async () => {
  const route = (to, table) => `[Route]\nDestination=${to}\nGateway=192.0.2.1\nTable=${table}`;
  const many = Array.from({ length: 40 }, (_, index) => route(`10.${index}.0.0/16`, 100));
  const files = eth0('Address=192.0.2.10/24', ...many, route('203.0.113.0/24', 101), route('203.0.113.0/24', 102));
  const { failures } = await verdict({ files, expect: { routes: ['203.0.113.0/24 via 192.0.2.1'] } });
  expect(failures[0].actual.slice(0, 2).join()).toMatch(/table 101.*table 102/);
});

test('a metric with "lock" matches only one that is locked', async () => {
  const [locked, loose] = ['10.1.0.0/16 dev eth0 mtu lock 1400', '10.2.0.0/16 dev eth0 mtu 1400'];
  const steps = [
    { run: `ip route add ${locked}; ip route add ${loose}` },
    { expect: { routes: [locked, loose, 'default via 192.0.2.1'], exactly: 'routes' } },
    { expect: { routes: [loose.replace('mtu', 'mtu lock')], absent: { routes: [locked] } } },
  ];
  expect((await verdict({ files: STATIC, steps })).failures).toMatchObject([{ kind: 'missing' }, { kind: 'present' }]);
});

test('a whole line fails an entry that has more', async () => {
  const files = eth0('Address=192.0.2.10/24', '[Route]', 'Gateway=192.0.2.1', 'GatewayOnLink=yes');
  const route = 'default via 192.0.2.1 dev eth0 proto static';
  const { failures } = await verdict({
    files,
    expect: { routes: [route, `${route} onlink (whole)`, `${route} (whole)`] },
  });
  expect(failures).toMatchObject([{ text: `${route} (whole)`, nearest: expect.stringContaining('it is onlink') }]);
});

test('--renderer-image same gives each image its own renderer', SLOW, async () => {
  const input = { network: { version: 2, ethernets: { eth0: { addresses: ['192.0.2.10/24'] } } } };
  const scenario = { render: { with: 'netplan', input }, expect: { addresses: ['192.0.2.10/24'] } };
  const result = await verdict(scenario, { systemd: 252, rendererImage: 'same' });
  expect(result).toMatchObject({ status: 'passed', renderer: { version: '0.106' } });
});
