/** @module-tag slow */
import { expect, test } from 'vitest';
import { Run } from '../harness/run/cases.ts';
import { parseScenario } from '../harness/scenario/load.ts';
import { compare } from './compare.ts';
import { differences } from './differences.ts';
import { partsFor } from './images.ts';
import { runReference } from './reference/reference.ts';
import { watch } from './watched.ts';

const run = new Run({ systemd: 257 });

/** The reference's containers need root. */
const OPTIONS = { timeout: 600_000, concurrent: true, skip: process.getuid() !== 0 };

function caseOf(metric, rest) {
  const text = `
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
      ra: { prefix: "2001:db8:1::/64" }
files:
  10-eth0.network: "[Match]\\nName=eth0\\n[Network]\\nDHCP=ipv4\\n[DHCPv4]\\nRouteMetric=${metric}\\n"
${rest}`;
  return { scenario: parseScenario(text, 'test.scenario.yaml'), image: run.images[0] };
}

test('on the reference, a lease outlasts a restart and a router outlasts a ping', OPTIONS, async () => {
  const { scenario, image } = caseOf(
    50,
    `steps:
  - run: ip neighbour flush dev eth0 && ping -c 1 fe80::1%eth0
  - restart
  - expect:
      routes: [default via fe80::1 dev eth0]
      neighbours: [fe80::1 dev eth0 router]
      events: [address 192.0.2.10/24, deleted address 192.0.2.10/24]`,
  );
  const { points } = await runReference(scenario, partsFor(scenario, image));
  expect(points.flatMap(({ answers }) => answers.map(({ check, passed }) => [check.text, passed]))).toEqual([
    ['default via fe80::1 dev eth0', true],
    ['fe80::1 dev eth0 router', true],
    ['address 192.0.2.10/24', true],
    ['deleted address 192.0.2.10/24', false],
  ]);
});

test('the two sides agree on one scenario, and differ when netproof is given another', OPTIONS, async () => {
  const expectation = 'expect: { routes: [default via 192.0.2.1 metric 50] }';
  const { status, lines, reference } = await compare(run, caseOf(50, expectation));
  expect({ status, lines }).toEqual({ status: 'agrees', lines: [] });
  const other = caseOf(60, expectation);
  const found = differences(reference, await watch(run, other, () => true), other.scenario).join('\n');
  expect(found).toMatch(/only the reference: route default via 192.0.2.1 .* metric 50/);
  expect(found).toMatch(/only netproof: +route default via 192.0.2.1 .* metric 60/);
  expect(found).toMatch(/the reference passes.*\n.*netproof fails/);
});

test('a long wait is not compared, and the reason is given', async () => {
  const comparison = await compare(run, caseOf(50, 'steps: [{ wait: 1h }, { expect: { links: [eth0] } }]'));
  expect(comparison).toMatchObject({ status: 'not compared', lines: ['it waits for 60 minutes'] });
});
