// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are a matrix's placeholders
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { audit, boot, check, runScenarios } from '../index.ts';
import { eth0, folder, netproof, scenarioFile } from '../test/support.ts';
import { textOf } from './files.ts';
import { loadScenarios } from './load.ts';

const MTU = {
  name: 'mtu ${{ mtu }}',
  matrix: { mtu: [1400, 1300], last: ['10', '20'] },
  files: eth0('Address=192.0.2.${{last}}/24', '[Link]', 'MTUBytes=${{ mtu }}'),
  expect: { links: { eth0: { mtu: '${{ mtu }}' } }, addresses: ['192.0.2.10/24'] },
};

test('each combination is a case of its own, with a name and a way back to it', async () => {
  const results = await runScenarios([scenarioFile(MTU)], { systemd: 257 });
  expect(results.map(({ name, status }) => `${name}: ${status}`)).toEqual([
    'mtu 1400 (last=10): passed',
    'mtu 1400 (last=20): failed',
    'mtu 1300 (last=10): passed',
    'mtu 1300 (last=20): failed',
  ]);
  expect(results[3].again).toContain('--matrix mtu=1300 --matrix last=20');
});

test('check takes every combination, or those that are named', async () => {
  const names = async (matrix) =>
    (await check([scenarioFile(MTU)], { systemd: 257, firstBoot: true, matrix })).map(({ name }) => name.split('(')[1]);
  expect(await names({ last: '20' })).toEqual(['mtu=1400, last=20)', 'mtu=1300, last=20)']);
  expect(await names()).toHaveLength(4);
});

test("a value is filled into a file from the disk and into a renderer's input, and is never read as YAML", () => {
  const root = folder({
    'a.network': 'Name=${{ a }}',
    'a.scenario.yaml':
      'matrix: { a: ["x: [y", "010"], on: yes }\nfiles: { a.network: { from: a.network } }\n' +
      'render: { with: netplan, input: { key: "${{ a }}", flag: "${{ on }}" } }',
  });
  const seen = loadScenarios(join(root, 'a.scenario.yaml')).map(({ files, render }) => [
    ...[...files.values()].map(textOf),
    render.inputs[0].text,
  ]);
  expect(seen).toEqual([
    ['Name=x: [y', 'key: "x: [y"\nflag: yes\n'],
    ['Name=010', 'key: "010"\nflag: yes\n'],
  ]);
});

test('without a matrix, a placeholder is only text', () => {
  const [{ files }] = loadScenarios(scenarioFile({ files: { 'a.network': '# ${{ a }}' } }));
  expect([...files.values()].map(textOf)).toEqual(['# ${{ a }}']);
});

test.each([
  [
    'matrix: { mode: [a] }\nfiles:\n  a.network: |\n    [Match]\n    Name=${{ mdoe }}',
    ':5: the matrix has no "mdoe"; did you mean "mode"?',
  ],
  ['matrix: {}', ':1: this matrix is empty'],
  ['matrix:\n  a: []', ':2: '],
  ['matrix:\n  a: [[1]]', ':2: '],
  ['matrix:\n  a: [1, 1]', ':2: "a" has a value twice'],
  [`matrix: { ${[...'abcdefghi'].map((name) => `${name}: [1, 2]`)} }`, 'over the limit of 256 combinations'],
])('%j is refused', (text, reason) => expect(() => loadScenarios(scenarioFile(text))).toThrow(reason));

test('--update leaves a matrix as it is', async () => {
  const path = scenarioFile({ ...MTU, matrix: { mtu: 1400, last: 20 } });
  const before = readFileSync(path, 'utf8');
  const { exitCode, all } = await netproof(['run', path, '--systemd', '257', '--update']);
  expect([exitCode, readFileSync(path, 'utf8'), all]).toEqual([1, before, expect.stringContaining('its matrix')]);
});

test('audit counts a line as checked if any combination needs it', async () => {
  const files = eth0('[Link]', 'MTUBytes=${{ mtu }}', 'ARP=yes');
  const path = scenarioFile({ matrix: { mtu: [1500, 1400] }, files, expect: { links: MTU.expect.links } });
  expect((await audit([path], { systemd: 257 })).unchecked.map(({ text }) => text)).toEqual(
    expect.arrayContaining(['ARP=yes']),
  );
  expect((await audit([path], { systemd: 257 })).unchecked.map(({ text }) => text)).not.toContain('MTUBytes=1500');
});

test('a box is one machine', async () => {
  const { name: _, ...spec } = MTU;
  await expect(boot({ ...spec, systemd: 257 })).rejects.toThrow('one value for each name');
  await using box = await boot({ ...spec, matrix: { mtu: 1300, last: 10 }, systemd: 257 });
  await box.expect({ links: { eth0: { mtu: 1300 } } });
});
