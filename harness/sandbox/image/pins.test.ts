import { execa } from 'execa';
import { expect, test } from 'vitest';
import { aptArguments } from '../../../images/apt.ts';
import { which } from '../../support/host/paths.ts';
import { folder } from '../../test/support.ts';

/** What apt has after an update from a suite that offers one version of systemd. */
const listsOf = (suite, version, ...fields) => ({
  [`var/lib/apt/lists/mirror.invalid_dists_${suite}_Release`]: [...fields, 'Components: main', ''].join('\n'),
  [`var/lib/apt/lists/mirror.invalid_dists_${suite}_main_binary-amd64_Packages`]: `Package: systemd\nVersion: ${version}\nArchitecture: amd64\n`,
});

test.runIf(which('apt-cache')).for([
  ['noble', 'noble-proposed', ['Suite: noble-proposed', 'Codename: noble']],
  ['bookworm', 'bookworm-backports', ['Suite: oldstable-backports', 'Codename: bookworm-backports']],
])('beside %s, the real apt takes systemd from %s', async ([suite, further, fields]) => {
  const root = folder({
    'etc/apt/sources.list': [suite, further]
      .map((each) => `deb [trusted=yes] http://mirror.invalid ${each} main\n`)
      .join(''),
    'etc/apt/preferences': aptArguments({ suite, more: [further] }, {}).env.NETPROOF_PINS,
    'var/lib/dpkg/status': '',
    ...listsOf(suite, '1', `Codename: ${suite}`),
    ...listsOf(further, '2', ...fields, 'NotAutomatic: yes', 'ButAutomaticUpgrades: yes'),
  });
  const options = [`Dir=${root}`, 'APT::Architecture=amd64'].flatMap((each) => ['-o', each]);
  const { stdout } = await execa('apt-cache', [...options, 'policy', 'systemd'], { env: { LC_ALL: 'C' } });
  expect(stdout).toContain('Candidate: 2');
});
