import { existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { descendants, isAlive } from '../../../bench/leftovers.ts';
import { SLOW } from '../../test/slow.ts';
import { folder, netproof } from '../../test/support.ts';
import { cached } from './cache.ts';

function entry() {
  const path = join(folder(), 'entry');
  const build = vi.fn(async (draft) => {
    await sleep(50);
    writeFileSync(join(draft, 'file'), 'whole');
  });
  return { path, build, get: () => cached(path, 'the entry', build) };
}

test('builds at once make one entry', async () => {
  const { build, get } = entry();
  const [first, ...others] = await Promise.all([get(), get(), get()]);
  expect([build.mock.calls.length, others]).toEqual([1, [first, first]]);
});

test.each([
  ['a file cut short', (path) => truncateSync(join(path, 'file'), 2)],
  ['a file gone', (path) => rmSync(join(path, 'file'))],
  ['a broken manifest', (path) => writeFileSync(join(path, 'manifest.json'), '{')],
])('an entry with %s is built again, with a new id', async (_, damage) => {
  const { path, get } = entry();
  const { id } = await get();
  damage(path);
  expect((await get()).id).not.toBe(id);
  expect(readFileSync(join(path, 'file'), 'utf8')).toBe('whole');
});

/** A script for another process that fills an entry. */
const filling = (path, body) => [
  process.execPath,
  '--input-type=module',
  '-e',
  `import { writeFileSync as write } from 'node:fs';
  import { cached } from ${JSON.stringify(resolve('dist/harness/sandbox/image/cache.js'))};
  await cached(${JSON.stringify(path)}, 'the entry', async (draft) => { ${body} });`,
];

test('a build that was killed leaves no entry and no lock', async () => {
  const { path, get } = entry();
  const [node, ...args] = filling(path, `write(draft + '/half', ''); process.kill(process.pid, 'SIGKILL');`);
  expect((await execa(node, args, { reject: false })).signal).toBe('SIGKILL');
  expect(existsSync(path)).toBe(false);
  await get();
  expect(readdirSync(path).sort()).toEqual(['file', 'manifest.json']);
});

test('a full disk is named', async () => {
  const small = folder();
  const command = filling(join(small, 'entry'), `write(draft + '/big', Buffer.alloc(1e6));`);
  const { stderr } = await execa(
    'unshare',
    ['--map-root-user', '--mount', 'sh', '-c', 'mount -t tmpfs -o size=64k small "$0" && exec "$@"', small, ...command],
    { reject: false },
  );
  expect(stderr).toContain('the disk is full: no room for the entry');
});

test(
  'a real build that is killed leaves no process and no mount, and the next run clears its files',
  SLOW,
  async () => {
    const env = { NETPROOF_CACHE: folder() };
    const child = netproof(['images', 'build', '257'], { env });
    await vi.waitUntil(() => descendants(child.pid).some(({ name }) => name === 'dpkg'), {
      timeout: 600_000,
      interval: 100,
    });
    const started = descendants(child.pid);
    child.kill('SIGKILL');
    await vi.waitFor(() => expect(started.filter(isAlive)).toEqual([]), 20_000);
    expect(readFileSync('/proc/mounts', 'utf8')).not.toContain(`.${child.pid}.`);
    expect((await netproof(['images', 'list'], { env })).stdout).toMatch(/^257 .*not yet/m);
    await netproof(['run', 'scenarios/routes/metric.scenario.yaml', '--systemd', '257']);
    expect(readdirSync(process.env.TMPDIR ?? '/tmp').filter((name) => name.includes(`.${child.pid}.`))).toEqual([]);
  },
);

test('a mirror that has nothing is exit 3, with what was said of it', SLOW, async () => {
  const { exitCode, stderr } = await netproof(['images', 'build', '257', '--mirror', `file://${folder()}`], {
    env: { NETPROOF_CACHE: folder() },
  });
  expect([exitCode, stderr]).toEqual([3, expect.stringMatching(/building systemd-257 failed.*np-test-/s)]);
});
