import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const FOLDER = 'bench/reference';

const imports = readdirSync(FOLDER, { recursive: true })
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.test.ts'))
  .flatMap((name) => ts.preProcessFile(readFileSync(join(FOLDER, name), 'utf8')).importedFiles)
  .map(({ fileName }) => (fileName.startsWith('.') ? join(FOLDER, fileName) : fileName));

test('the reference imports nothing from the code that it judges but the parsers of scenarios and of tables', () => {
  expect(imports).toContain('harness/kernel/tables/registry.ts');
  expect(imports.filter((path) => !/^(node:|bench\/reference\/|harness\/(scenario|kernel)\/)/.test(path))).toEqual([]);
});
