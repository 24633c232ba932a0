import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { repository } from '../../test/repository.ts';
import { capture, folder, netproof, network } from '../../test/support.ts';

const fileWith = (...lines) => network('eth0', 'Address=192.0.2.10/24', ...lines);

async function planIn(cwd, ...args) {
  const { stdout, stderr } = await netproof(['plan', ...args, '--systemd', '257', '--reporter', 'json'], { cwd });
  return stdout ? JSON.parse(stdout).results : stderr;
}

const changesOf = ({ plan }) => plan.changes.map(({ sign, text, file, line }) => `${sign} ${text} ${file}:${line}`);

const EDITED = [
  { 'net/10-eth0.network': fileWith('DNS=192.0.2.53') },
  { 'net/10-eth0.network': fileWith('DNS=192.0.2.54') },
];

test('the old files come from the revision, and the working tree and its index stay as they are', async () => {
  const { cwd, git } = await repository(...EDITED);
  await git('add', '.');
  const before = [readFileSync(join(cwd, '.git/index')), (await git('diff', 'HEAD')).stdout];
  expect((await planIn(join(cwd, 'net'), '.', '--base', 'HEAD')).map(changesOf)).toEqual([
    ['- eth0 dns 192.0.2.53 HEAD:net/10-eth0.network:5', '+ eth0 dns 192.0.2.54 10-eth0.network:5'],
  ]);
  expect([readFileSync(join(cwd, '.git/index')), (await git('diff', 'HEAD')).stdout]).toEqual(before);
});

test('each machine of a folder has its own plan, and a new one starts with no configuration', async () => {
  const { cwd } = await repository({ 'hosts/a/a.network': fileWith() }, { 'hosts/b/a.network': fileWith() });
  expect((await planIn(cwd, 'hosts', '--base', 'HEAD')).map(changesOf)).toEqual([
    [],
    ['~ eth0 state down -> up hosts/b/a.network:1', '+ 192.0.2.10/24 dev eth0 hosts/b/a.network:4'],
  ]);
});

test('a link to another part of the repository leads to that as it was', async () => {
  const [first, later] = [{ 'common/a': fileWith(), 'net/note.conf': '' }, { 'common/a': fileWith('DNS=192.0.2.53') }];
  const { cwd } = await repository(first, later, { 'net/a.network': '../common/a' });
  expect((await planIn(cwd, 'net', '--base', 'HEAD')).map(changesOf)).toEqual([
    ['+ eth0 dns 192.0.2.53 net/a.network:5'],
  ]);
});

test.each([['nowhere'], ['--output=x']])('the revision %s is refused', async (revision) => {
  const { cwd } = await repository(...EDITED);
  expect(await planIn(cwd, 'net', `--base=${revision}`)).toContain(`has no revision "${revision}"`);
});

test('a path outside any repository is refused', async () => {
  expect(await planIn(folder(EDITED[0]), 'net', '--base', 'HEAD')).toContain('not a git repository');
});

test("the action writes a plan to the job's summary as text, and keeps its exit code", async () => {
  const { cwd } = await repository(EDITED[0], { 'net/10-eth0.network': fileWith('Gateway=198.51.100.1', '```=1') });
  const summary = join(folder(), 'summary');
  const env = { COMMAND: 'plan', PATHS: 'net', SYSTEMD: '257', SHARD: '1/1', ARGS: '', BASE: 'HEAD' };
  const { exitCode } = await capture('bash', [resolve('.github/actions/run/run.sh')], {
    cwd,
    env: { ...env, GITHUB_STEP_SUMMARY: summary },
  });
  const [heading, blank, ...lines] = readFileSync(summary, 'utf8').trimEnd().split('\n');
  expect([exitCode, heading, blank, lines.filter((line) => !line.startsWith('    '))]).toEqual([
    1,
    '### netproof plan',
    '',
    [],
  ]);
  expect(lines.join('\n')).toMatch(/- eth0 dns 192.0.2.53.*gateway-unreachable/s);
});
