import { bootstrap } from './bootstrap.ts';
import type { Recipe } from './recipe.ts';

const inputs = { revision: 1, suite: 'trixie', packages: ['kea-dhcp6-server', 'radvd'] };

/** The peers' servers that the image under test need not have. They are only unpacked, since nothing boots here. */
export const serversRecipe: Recipe = {
  name: 'servers',
  inputs,
  build: (folder, options) => bootstrap(inputs, 'extract', `${folder}/root`, options),
};
