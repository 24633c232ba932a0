import { expect, test } from 'vitest';
import { exactRelease } from '../../../images/releases.ts';
import { ownCache } from '../../test/own-cache.ts';
import { SLOW } from '../../test/slow.ts';
import { folder, netproof, scenarioFile } from '../../test/support.ts';
import { findImage } from './image.ts';

test('"all" is the three stable releases, and the other images need no build to be found', SLOW, async () => {
  const { stdout } = await ownCache()('images', 'build', 'all');
  expect(stdout.split('\n').sort()).toEqual(['247 is ready', '252 is ready', '257 is ready']);
  const versions = ['254', 'bookworm-backports', '252.38', 'ubuntu-22.04', 'noble'].map((name) => findImage(name));
  expect(versions.map(({ name, version }) => `${name} ${version}`)).toEqual([
    '254 254',
    '254 254',
    '252.38 252',
    'ubuntu-22.04 249',
    'ubuntu-24.04 255',
  ]);
});

test('a version that only an Ubuntu image has is refused with its name', () => {
  expect(() => findImage('255.4')).toThrow('no image "255.4", but ubuntu-24.04 has systemd 255');
});

test.each(['252.', '252.38 x', '252.38;id', '253.1', '../252.38'])('"%s" is no exact version', (name) => {
  expect(exactRelease(name)).toBeUndefined();
});

test(
  'each exact version that the mirror offers is the one that runs, and another is refused with those',
  SLOW,
  async () => {
    const refusal = await netproof(['images', 'build', '252.0']);
    const offered = /the mirror has no systemd 252\.0\. It has (.*)\. --mirror/.exec(refusal.stderr)?.[1].split(', ');
    expect([refusal.exitCode, offered?.[0]]).toEqual([3, expect.stringMatching(/^252\.\d+-/)]);

    const names = offered.map((version, index) => (index === 0 ? version : version.split('-')[0]));
    const file = scenarioFile({ files: {}, expect: { commands: [{ run: 'networkctl --version', stdout: 'none' }] } });
    const { stdout } = await netproof(['run', file, '--systemd', names.join(), '--reporter', 'json']);
    const { results } = JSON.parse(stdout);
    expect(results.map(({ image }) => image)).toEqual(names);
    for (const { image, systemd, systemdVersion, failures } of results) {
      expect([systemd, offered, systemdVersion.startsWith(image)]).toEqual([
        252,
        expect.arrayContaining([systemdVersion]),
        true,
      ]);
      expect(failures[0].actual.join()).toContain(`systemd 252 (${systemdVersion})`);
    }
  },
);

test('an image is added from a suite of backports, and its own networkd runs', SLOW, async () => {
  const tool = ownCache();
  expect((await tool('images', 'add', 'mine', '--suite', 'bookworm-backports')).stdout).toMatch(
    /^added mine, with systemd 254\.\d+-\S*bpo\S*; use it with --systemd mine$/,
  );
  expect((await tool('run', 'scenarios/dhcp/lease.scenario.yaml', '--systemd', 'mine')).stdout).toMatch(
    /^ok .*systemd 254\.\S+ \(mine\)/,
  );
  expect((await tool('images', 'build', '254', '--mirror', `file://${folder()}`)).all).toMatch(
    /254 is ready|systemd-254/,
  );
  expect((await tool('images', 'list')).stdout).toMatch(/^mine +254 +added from bookworm +root/m);
});

test.for([
  [['x'], 'or give --suite'],
  [['x', '/', '--suite', 'trixie'], 'neither a source nor --over'],
  [['x', '/', '--keyring', 'k'], 'only with --suite'],
  [['x', '--suite', 'trixie; id'], '--suite takes letters'],
  [['x', '--suite', ''], '--suite takes letters'],
  [['x', '--suite', 'trixie', '--keyring', 'none.gpg'], 'none.gpg: no such file'],
])('images add %j is bad usage', async ([args, message]) => {
  expect(await ownCache()('images', 'add', ...args)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
});
