/** @module-tag slow */
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ownCache } from '../../test/own-cache.ts';
import { folder, PASSING, scenarioFile } from '../../test/support.ts';
import { importedImage } from '../container/images.ts';
import { findImage } from './image.ts';

test('a tarball is added, with its version and what it lacks, and can be removed', async () => {
  const [tool, tarball] = [ownCache(), join(folder(), 'root.tar')];
  await execa('tar', ['-cf', tarball, '--exclude=dnsmasq', '-C', (await findImage('252').root()).path, '.']);
  expect((await tool('images', 'add', 'mine', tarball)).stdout).toMatch(/with systemd 252.*\nit lacks dnsmasq/);
  expect((await tool('run', scenarioFile(PASSING), '--systemd', 'mine')).stdout).toMatch(
    /^ok .*systemd 252\.\d+-\S+ \(mine\)/,
  );
  const withPeer = await tool(
    'run',
    'scenarios/dhcp/lease.scenario.yaml',
    '--systemd',
    'mine',
    '--backend',
    'namespace',
  );
  expect([withPeer.exitCode, withPeer.stdout]).toEqual([3, expect.stringContaining('lacks the program dnsmasq')]);
  expect((await tool('images', 'add', 'mine', tarball)).exitCode).toBe(2);
  await tool('images', 'remove', 'mine');
  expect((await tool('images', 'list')).stdout).not.toContain('mine');
});

test("an image of the engine is added, and one that it does not have isn't pulled", async () => {
  const tool = ownCache();
  expect((await tool('images', 'add', 'mine', await importedImage(await findImage('247').root()))).stdout).toContain(
    'with systemd 247',
  );
  expect((await tool('run', scenarioFile(PASSING), '--systemd', 'mine')).exitCode).toBe(0);
  expect(await tool('images', 'add', 'other', 'localhost/not-here')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('pulls nothing'),
  });
});

test("an installed tree of another systemd is laid over an image, and it is that tree's networkd that runs", async () => {
  const [tool, tree, { path: older }] = [ownCache(), folder(), await findImage('252').root()];
  const libraries = `usr/lib/${process.arch === 'x64' ? 'x86_64' : 'aarch64'}-linux-gnu`;
  mkdirSync(join(tree, libraries), { recursive: true });
  for (const part of ['usr/lib/systemd/systemd-networkd', `${libraries}/systemd`])
    cpSync(join(older, part), join(tree, part), { recursive: true });
  const needed = readdirSync(join(older, libraries)).filter((name) =>
    /^lib(gcrypt|gpg-error|ip4tc|lz4|kmod)\./.test(name),
  );
  for (const name of needed)
    cpSync(join(older, libraries, name), join(tree, libraries, name), { verbatimSymlinks: true });
  expect(await tool('images', 'add', 'mine', tree)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('add --over 257'),
  });
  expect((await tool('images', 'add', 'mine', tree, '--over', '257')).stdout).toContain('with systemd 252');
  expect((await tool('run', 'scenarios/sysctl/ip-forward.scenario.yaml', '--systemd', 'mine')).stdout).toMatch(
    /^ok .*systemd 252\.\d+-\S+ \(mine\)/,
  );
});

test.for([
  ['networkd', 'usr/lib/systemd/systemd-networkd'],
  ['networkctl', 'usr/bin/networkctl'],
])('a tree whose %s cannot start is exit 3, so that a bisection skips it', async ([name, program]) => {
  const [tool, tree] = [ownCache(), folder({ [program]: '' })];
  // A real program that ends at once, with a version for netproof to find.
  const early = readFileSync(join((await findImage('257').root()).path, 'usr/bin/false'));
  writeFileSync(join(tree, program), Buffer.concat([early, Buffer.from('libsystemd-shared-258.so')]));
  chmodSync(join(tree, program), 0o755);
  await tool('images', 'add', 'tree', tree, '--over', '257');
  expect(await tool('run', scenarioFile({ ...PASSING, steps: ['reload'] }), '--systemd', 'tree')).toMatchObject({
    exitCode: 3,
    stdout: expect.stringContaining(`${name} cannot start in the image tree`),
  });
});

test.for([{}, { 'usr/lib/systemd/libsystemd-shared-258.so': '' }])(
  'the tree %j has no networkd, and is refused',
  async (files) => {
    expect(await ownCache()('images', 'add', 'tree', folder(files), '--over', '257')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('has no systemd-networkd'),
    });
  },
);

test('a crash that the scenario brings about is still a failure on an added image', async () => {
  const tool = ownCache();
  await tool('images', 'add', 'tree', folder({ 'opt/note': 'not systemd' }), '--over', '257');
  const file = scenarioFile({ ...PASSING, steps: [{ run: 'kill -ABRT $(pidof systemd-networkd)' }] });
  expect(await tool('run', file, '--systemd', 'tree', '--backend', 'container')).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('networkd crashed'),
  });
});
