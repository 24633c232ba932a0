import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScenarios, shrink } from '../../index.ts';
import { SLOW } from '../../test/slow.ts';
import { DEVICE_ROUTE, eth0, folder, netproof, network, STATIC, scenarioFile } from '../../test/support.ts';

const route = (net: number, gateway = '192.0.2.1') => [
  '',
  '[Route]',
  `Destination=10.${net}.0.0/16`,
  `Gateway=${gateway}`,
];
const BAD = ['Address=192.0.2.10/24', ...route(99, '198.51.100.1').slice(1)];

test('200 lines with one bad route become 7, and a scenario that fails', async () => {
  const routes = Array.from({ length: 64 }, (_, net) => (net === 29 ? route(99, '198.51.100.1') : route(net)));
  const files = {
    ...eth0('Address=192.0.2.10/24', 'DNS=192.0.2.53', ...routes.flat()),
    '20-eth1.network': network('eth1', 'Address=203.0.113.10/24'),
  };
  const [input, saved] = [folder(files), join(folder(), 'small.scenario.yaml')];
  const { exitCode, stdout, stderr } = await netproof(['shrink', input, '--systemd', '257', '--save', saved]);
  expect(stderr).toMatch(/shrank 20\d lines to 7 /);
  expect(stdout).toContain(`# 10-eth0.network\n${network('eth0', ...BAD)}\nFAIL`);
  expect(exitCode).toBe(0);
  expect(readFileSync(join(input, '10-eth0.network'), 'utf8')).toBe(files['10-eth0.network']);
  const [result] = await runScenarios([saved], { systemd: 257 });
  expect(result.failures[0].text).toBe('10.99.0.0/16 via 198.51.100.1 dev eth0');
});

test('what fails on one version still passes on the other, so the route to the gateway stays', SLOW, async () => {
  const { files, failsOn } = await shrink([folder(DEVICE_ROUTE)], { systemd: [247, 257] });
  expect(files).toEqual(DEVICE_ROUTE);
  expect(failsOn).toEqual(['247']);
});

test('an expectation that held before a step keeps its lines and that step', async () => {
  const file = scenarioFile({
    files: STATIC,
    steps: [{ run: 'true' }, { run: 'ip route del default' }, { expect: { routes: ['default'] } }, 'restart'],
  });
  const { scenario } = await shrink([file], { systemd: 257 });
  expect(scenario).toContain('Gateway=192.0.2.1');
  expect(scenario).toContain('ip route del default');
  expect(scenario).not.toMatch(/restart|true/);
});

test('a search that is stopped gives the smallest input so far', async () => {
  const stop = new AbortController();
  const input = folder({ ...eth0(...BAD, ...route(1)), '20-eth1.network': network('eth1', 'Address=203.0.113.10/24') });
  const onProgress = ({ lines }) => lines < 14 && stop.abort();
  const shrunk = await shrink([input], { systemd: 257, signal: stop.signal, onProgress });
  expect(shrunk).toMatchObject({ finished: false, before: 14, after: 10, scenario: expect.any(String) });
});

test('it refuses what passes, and to overwrite a file or an input', async () => {
  const [input, other] = [folder(STATIC), scenarioFile('')];
  await expect(shrink([input], { systemd: 257 })).rejects.toThrow('there is nothing to shrink');
  await expect(shrink([input], { save: other })).rejects.toThrow('--force overwrites it');
  await expect(shrink([input], { save: join(input, '10-eth0.network'), force: true })).rejects.toThrow(
    'part of the input',
  );
});

test('a route that a server would give keeps the client, and so its culprit', async () => {
  const file = scenarioFile({
    links: { eth0: { peer: { dhcp4: { lease: '10.1.0.50/24', router: '10.1.0.1' } } } },
    files: eth0('Address=192.0.2.10/24', 'DHCP=ipv4', '[DHCPv4]', 'UseGateway=no'),
    expect: { routes: ['default via 10.1.0.1 dev eth0'] },
  });
  const { scenario } = await shrink([file], { systemd: 257 });
  expect(scenario).toMatch(/DHCP=ipv4.*UseGateway=no/s);
  expect(scenario).not.toContain('Address=');
});
