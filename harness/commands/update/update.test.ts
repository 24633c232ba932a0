import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runScenarios } from '../../run/run-all.ts';
import { slow, testEach } from '../../test/slow.ts';
import { DEVICE_ROUTE, eth0, scenarioFile } from '../../test/support.ts';
import { changeFor, runAndUpdate } from './update.ts';

const HEAD = `# kept
files:
  10.network: |
    [Match]
    Name=eth0
    [Network]
    Address=192.0.2.10/24
    [Route]
    Gateway=192.0.2.1
    Metric=50
expect:
`;

async function updated(content, systemd = '257') {
  const file = scenarioFile(content);
  const before = readFileSync(file);
  const results = await runAndUpdate([file], { systemd }, () => {});
  return { before, bytes: readFileSync(file), statuses: results.map(({ status }) => status) };
}

test.each([
  [
    '  routes:\n    -   default via 192.0.2.9 metric 5   # why\n',
    '  routes:\n    -   default via 192.0.2.1 metric 50   # why\n',
  ],
  [
    '  routes: |\n    default via 192.0.2.9\n    203.0.113.0/24 dev eth0 metric 9\n',
    '  routes: |\n    default via 192.0.2.1\n',
  ],
  ['  addresses: ["192.0.2.10/25", 10.0.0.1/8]\n', '  addresses: ["192.0.2.10/24"]\n'],
  ['  links:\n    eth0: { mtu: 9000 }  # jumbo\n', '  links:\n    eth0: { mtu: 1500 }  # jumbo\n'],
  ['  absent:\n    routes:\n      - default\n      - 10.0.0.0/8\n', '  absent:\n    routes:\n      - 10.0.0.0/8\n'],
  ['  exactly: [routes]\n', '  routes:\n    - default via 192.0.2.1 dev eth0 metric 50\n  exactly: [routes]\n'],
  [
    '  routes: [default via 192.0.2.9]\n  exactly: [routes]\n',
    '  routes: [default via 192.0.2.1]\n  exactly: [routes]\n',
  ],
  ['  routes: [10.1.0.0/16 via 192.0.2.1, default via 192.0.2.1]\n', '  routes: [default via 192.0.2.1]\n'],
  ['  addresses: [198.51.100.1/24 dev eth0, 192.0.2.10/25 dev eth0]\n', '  addresses: [192.0.2.10/24 dev eth0]\n'],
  ['  route-get:\n    203.0.113.1: dev eth0\n', '  route-get:\n    203.0.113.1: via 192.0.2.1 dev eth0\n'],
])('%j becomes %j', async (before, after) => {
  const { bytes, statuses } = await updated(HEAD + before);
  expect([bytes.toString(), statuses]).toEqual([HEAD + after, ['passed']]);
});

test('a line that is a mistake is left alone', async () => {
  const file = scenarioFile(`${HEAD}  absent:\n    routes: [default dev eht0, 10.0.0.0/8]\n`);
  const [{ evidence }] = await runScenarios([file], { systemd: '257', evidence: true });
  const failed = evidence.outcomes.find(({ passed }) => !passed);
  const change = (mistake) => changeFor(evidence.source, Object.assign(failed, { mistake }), evidence.outcomes);
  expect([change(true), change(false)?.text]).toEqual([undefined, '']);
});

test('the encoding and line ends stay', async () => {
  const saved = (gateway) =>
    Buffer.from(`\ufeff${HEAD}  routes: [default via ${gateway}]\n`.replaceAll('\n', '\r\n'), 'utf16le');
  expect((await updated(saved('192.0.2.9'))).bytes).toEqual(saved('192.0.2.1'));
});

testEach([
  slow([
    'versions disagree',
    { files: eth0('[Route]', 'Destination=198.51.100.0/24'), expect: { routes: ['198.51.100.0/24 scope link'] } },
    '247,257',
  ]),
  slow([
    'a link failed',
    { files: DEVICE_ROUTE, expect: { routes: ['169.254.1.1 scope link', 'default via 169.254.1.1'] } },
    '247',
  ]),
  ['nothing would be left to check', { files: eth0(), expect: { routes: ['198.51.100.0/24'] } }, '257'],
])('nothing is rewritten where %s', async (_, scenario, systemd) => {
  const { before, bytes, statuses } = await updated(scenario, systemd);
  expect([bytes, statuses[0]]).toEqual([before, 'failed']);
});
