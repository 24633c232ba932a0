import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { BIN, folder } from '../test/support.ts';

const ERASE = '\r\x1b[K';
const NETPROOF = `"${process.execPath}" "${BIN}"`;

const onTerminal = (command: string, env: Record<string, string> = {}) =>
  execa('script', ['-qec', command, '/dev/null'], {
    reject: false,
    stripFinalNewline: false,
    timeout: 60_000,
    env: { TERM: 'xterm', GITHUB_ACTIONS: '', NO_COLOR: '1', ...env },
  });

/** What stays on the screen. */
const left = (output: string) =>
  output
    .split('\r\n')
    .map((row) => row.split(ERASE).at(-1))
    .join('\n');

/** One scenario is skipped and one is refused, so no sandbox is needed. */
const run = (command = 'run') =>
  `${NETPROOF} ${command} --systemd 257 "${folder({
    'bad.scenario.yaml': 'nonsense: [',
    'old.scenario.yaml': 'name: old\nsystemd: "<250"\nlinks: [eth0]\nexpect:\n  routes: [default]\n',
  })}"`;

test('a terminal shows the count and the failures, and is left with what a dumb one gets', async () => {
  const command = run();
  const [{ stdout }, dumb] = await Promise.all([onTerminal(command), onTerminal(command, { TERM: 'dumb' })]);
  for (const text of ['0 of 2', '1 of 2, 1 failed', '2 of 2, 1 failed']) expect(stdout).toContain(ERASE + text + ERASE);
  expect(dumb.stdout).not.toMatch(/\d of 2/);
  expect(left(stdout)).toBe(left(dumb.stdout));
});

test.each([
  ['run --update', '2 of 2, 1 failed'],
  ['audit', 'scenarios: 2 of 2'],
])('%s shows its progress too', async (command, text) => {
  const { stdout, exitCode } = await onTerminal(run(command));
  expect([exitCode, stdout]).toEqual([2, expect.stringContaining(ERASE + text + ERASE)]);
});

test('the line is cut to the width, and JSON on a pipe stays pure', async () => {
  const file = join(folder({}), 'report.json');
  const { stdout } = await onTerminal(`stty cols 12; ${run()} --reporter json | cat >"${file}"`);
  expect(stdout).toContain(`${ERASE}2 of 2, 1${ERASE}`);
  expect(left(stdout)).toBe('');
  expect(() => JSON.parse(readFileSync(file, 'utf8'))).not.toThrow();
});

test("a build's stage is on the line, which Ctrl-C erases", async () => {
  const tools = folder({ mmdebstrap: '#!/bin/sh\necho "I: running apt-get update..." >&2\nexec sleep 60\n' });
  await execa('chmod', ['+x', join(tools, 'mmdebstrap')]);
  const terminal = onTerminal(`exec ${NETPROOF} images build 257`, {
    NETPROOF_CACHE: folder({}),
    PATH: `${tools}:${process.env.PATH}`,
  });
  let screen = '';
  terminal.stdout.on('data', (data) => {
    screen += data;
    if (screen.endsWith(`${ERASE}systemd-257: fetching the package lists`)) terminal.stdin.write('\x03');
  });
  expect((await terminal).exitCode).toBe(130);
  expect(left(screen)).toBe('netproof: building systemd-257 from trixie; this is done once\n');
});
