import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { aptArguments } from '../../../images/apt.ts';
import { ownCache } from '../../test/own-cache.ts';
import { SLOW } from '../../test/slow.ts';
import { folder, netproof, PASSING, scenarioFile } from '../../test/support.ts';
import { mirrorsOf } from './mirrors.ts';

// Every mirror here is a folder of the test's, so the real apt runs and reaches no other host.
const fresh = (...args) => netproof(args, { env: { NETPROOF_CACHE: folder() } });

test('a mirror for one suite goes before the one for all, and before the one that an image was added from', () => {
  const mirrors = mirrorsOf(['http://a.example/?x=y', 'bullseye=http://b.example/']);
  const used = (source) => aptArguments(source, mirrors).mirror;
  expect(used({ suite: 'bullseye', chosen: { bullseye: 'c' } })).toEqual(['http://b.example/']);
  expect(used({ suite: 'trixie' })).toEqual(['http://a.example/?x=y']);
  expect(used({ suite: 'trixie', chosen: { trixie: 'c' } })).toEqual(['c']);
});

test('a suite that has left the mirror is exit 3, with the mirror to use', SLOW, async () => {
  const { exitCode, stderr } = await fresh('images', 'build', '247', '--mirror', `bullseye=file://${folder()}`);
  expect(exitCode).toBe(3);
  expect(stderr).toMatch(/does not have bullseye\..* use --mirror bullseye=http:\/\/archive\.debian\.org\/debian\./);
});

test('backports that have left the mirror are named, and not the release that they add to', SLOW, async () => {
  const { stderr } = await fresh('images', 'build', '254', '--mirror', `bookworm-backports=file://${folder()}`);
  expect(stderr).toContain('use --mirror bookworm-backports=http://archive.debian.org/debian');
});

test.for([
  ['ubuntu-22.04', 'jammy'],
  ['ubuntu-24.04', 'noble'],
])('%s is built from its own suites, on the mirror that is given', SLOW, async ([name, suite]) => {
  const mirror = `file://${folder()}`;
  const { exitCode, stderr } = await ownCache()('images', 'build', name, '--mirror', mirror);
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining(`--mirror ${suite}=http://old-releases.ubuntu.com`)]);
  for (const each of [suite, `${suite}-updates`, `${suite}-security`]) expect(stderr).toContain(` ${each} Release`);
  expect(stderr).not.toMatch(/(archive|ports|security)\.ubuntu/);
});

test('an expired list of packages is refused, also where testing is built on first use', SLOW, async () => {
  const mirror = folder({
    'dists/testing/Release':
      'Suite: testing\nComponents: main\nDate: Mon, 06 Jan 2025 00:00:00 UTC\nValid-Until: Mon, 13 Jan 2025 00:00:00 UTC\nSHA256:\n' +
      ` ${'0'.repeat(64)} 0 main/binary-amd64/Packages\n`,
  });
  const source = `deb [trusted=yes] file://${mirror} testing main`;
  const { exitCode, stderr } = await fresh('run', scenarioFile(PASSING), '--systemd', 'testing', '--mirror', source);
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining("the mirror's list of testing has expired")]);
});

test("a mirror's address is never read as shell code", SLOW, async () => {
  const mark = `${folder()}/mark`;
  const { exitCode } = await fresh(
    'images',
    'build',
    '254',
    '--mirror',
    `bookworm-backports=file:///$(touch\${IFS}${mark})`,
  );
  expect([exitCode, existsSync(mark)]).toEqual([3, false]);
});
