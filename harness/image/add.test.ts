import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { cacheFolder } from '../host/paths.ts';
import { importedImage } from '../sandbox/container/images.ts';
import { folder, netproof, PASSING, scenarioFile } from '../test/support.ts';
import { findImage } from './image.ts';

/** Runs netproof with added images of its own, and the built ones shared. */
function ownCache() {
  const cache = folder();
  symlinkSync(join(cacheFolder(), 'images'), join(cache, 'images'));
  return (...args) => netproof(args, { env: { NETPROOF_CACHE: cache } });
}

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
