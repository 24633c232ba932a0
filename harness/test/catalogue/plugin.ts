import { join, relative } from 'node:path';

const SUITE = JSON.stringify(join(import.meta.dirname, 'suite.ts'));

/** Makes each scenario of the catalogue a test file, with the cases that `cases.ts` gives it. */
export const catalogue = () => ({
  name: 'catalogue',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.scenario.yaml')) return undefined;
    return `import { defineCases } from ${SUITE};\ndefineCases(${JSON.stringify(relative('.', id))});\n`;
  },
});
