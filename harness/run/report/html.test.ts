import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eth0, FAILING, folder, netproof, PASSING, STATIC, verdict } from '../../test/support.ts';
import { html } from './html.ts';

const KEY = 'EEGlnEPYJV//kbvvIqxKkQwOiS+UENyPncC4bF46ong=';

const pageOf = async (scenario) => html([await verdict(scenario, { evidence: true })]);

const times = (page, text) => page.split(text).length - 1;

test('the page has the drawing, expectations, files, events and the log, and fetches nothing', async () => {
  const page = await pageOf(PASSING);
  for (const part of ['<svg', 'Expectations that held (1)', '10-eth0.network', 'link eth0 carrier', 'Enumeration'])
    expect(page).toContain(part);
  expect(page).not.toMatch(/src=|href="[^#]|url\(|<script/);
});

test.each([
  ['a failure', {}],
  ['a known failure', { 'known-failure': { reason: 'on purpose' } }],
])('%s is stated once, also beyond those that the terminal shows', async (_, more) => {
  const wrong = Array.from({ length: 25 }, (_, index) => `10.${index}.0.0/16 dev eth0`);
  const page = await pageOf({ files: STATIC, expect: { routes: ['default via 192.0.2.1', ...wrong] }, ...more });
  expect(wrong.map((line) => times(page, `>${line}<`))).toEqual(wrong.map(() => 1));
  expect(page).toContain('Expectations that held (1)');
});

test('keys are hidden, in a setting and in a file of their own', async () => {
  const files = { ...eth0(), 'a.conf': `PrivateKey=${KEY}\n`, '/tmp/wg.key': `${KEY}\n` };
  const page = await pageOf({
    files,
    expect: { commands: [{ run: 'cat /etc/systemd/network/a.conf', stdout: 'no' }] },
  });
  expect(times(page, 'PrivateKey= (hidden)')).toBe(2);
  expect(page).toContain('/tmp/wg.key');
  expect(page).not.toContain(KEY);
});

test("a renderer's refusal is stated with its words", async () => {
  const render = { with: 'mine', input: 'text' };
  const renderer = { mine: 'echo no such option >&2; exit 1 # "$1"' };
  const page = html([await verdict({ render, expect: PASSING.expect }, { evidence: true, renderer })]);
  expect(page).toContain('<dt>it said</dt><dd>no such option</dd>');
});

test('the page gives its command without a password, the date, and the version in each heading', async () => {
  const cwd = folder({
    'a.scenario.yaml': FAILING,
    'b.scenario.yaml': { ...PASSING, systemd: '<250' },
    'c.scenario.yaml': { expect: { routs: [] } },
  });
  const mirror = '--mirror=sid=http://me:hunter2@x y@127.0.0.1:9/debian';
  const before = Date.now();
  const { exitCode } = await netproof(['run', '--systemd', '257', '--reporter', 'html', mirror], { cwd });
  const page = readFileSync(join(cwd, 'netproof-report.html'), 'utf8').replaceAll('&#39;', "'");
  expect(exitCode).toBe(2);
  expect(page).toContain(
    "netproof run --systemd 257 --reporter html --mirror=sid='http://(hidden)@127.0.0.1:9/debian'",
  );
  expect(page).not.toContain('hunter2');
  expect(Date.parse(/datetime="(.*?)"/.exec(page)[1])).toBeGreaterThanOrEqual(before);
  expect(page.match(/<h2>.*<\/h2>/g).map((heading) => heading.replace(/<.*?>/g, '').trim())).toEqual([
    'ERROR c.scenario.yaml',
    expect.stringMatching(/^FAIL a systemd 257\.\d+/),
    'skip b systemd 257',
  ]);
  expect(times(page, 'unknown key')).toBe(1);
});
