import type { AptSource } from './apt.ts';
import { bootstrap } from './bootstrap.ts';
import type { Recipe } from './recipe.ts';

export const UBUNTU_KEYRING = '/usr/share/keyrings/ubuntu-archive-keyring.gpg';

export const ubuntu = (suite: string): AptSource => ({
  suite,
  more: [`${suite}-updates`, `${suite}-security`],
  components: ['main', 'universe'],
  mirror: process.arch === 'x64' ? 'http://archive.ubuntu.com/ubuntu' : 'http://ports.ubuntu.com/ubuntu-ports',
  keyring: UBUNTU_KEYRING,
});

const inputs = { revision: 1, suite: 'trixie', packages: ['ubuntu-archive-keyring'] };

/** Ubuntu's keys as Debian vouches for them, for a host that has none. Debian 12 does not package them. */
export const ubuntuKeysRecipe: Recipe = {
  name: 'ubuntu-keys',
  inputs,
  build: (folder, options) => bootstrap(inputs, 'extract', `${folder}/root`, options),
};
