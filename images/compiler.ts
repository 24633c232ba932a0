import { bootstrap } from './bootstrap.ts';
import type { Recipe } from './recipe.ts';

const inputs = { revision: 1, suite: 'trixie', packages: ['gcc', 'libc6-dev', 'mount'] };

/** Builds the libraries in guest/native on a machine that has no C compiler. */
export const compilerRecipe: Recipe = {
  name: 'compiler',
  inputs,
  build: (folder, options) => bootstrap(inputs, 'essential', `${folder}/root`, options),
};
