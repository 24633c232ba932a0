import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { configDefaults, type Plugin } from 'vitest/config';
import type { RunOptions } from '../../run/options.ts';

export type PluginOptions = RunOptions;

/** A module beside this one, whether we run from source or compiled. */
const sibling = (name: string) =>
  fileURLToPath(new URL(`./${name}${import.meta.url.endsWith('.ts') ? '.ts' : '.js'}`, import.meta.url));

/** Makes each scenario file a test file, with a test for each version and renderer, and adds the matchers. */
export function netproof(options: PluginOptions = {}): Plugin {
  let root = process.cwd();
  return {
    name: 'netproof',
    enforce: 'pre',
    config: ({ test }) => ({
      test: {
        // A project that says which files are tests has said it for scenarios too.
        ...(!test?.include && { include: [...configDefaults.include, '**/*.scenario.{yaml,yml}'] }),
        setupFiles: [sibling('matchers')],
        // The first boot may build an image.
        testTimeout: test?.testTimeout ?? 900_000,
      },
    }),
    configResolved(config) {
      root = config.root;
    },
    load(id) {
      if (!/\.scenario\.ya?ml$/i.test(id)) return undefined;
      const given = [relative(process.cwd(), id), options, root].map((value) => JSON.stringify(value));
      return `import { defineScenario } from ${JSON.stringify(sibling('suite'))};\ndefineScenario(${given.join(', ')});\n`;
    },
  };
}

export default netproof;
