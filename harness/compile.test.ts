import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { folder } from './test/support.ts';

test('an edit is compiled, also after a type check, and then not again', async () => {
  const tsconfig = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  Object.assign(tsconfig.compilerOptions, { types: [], lib: ['ES5'] });
  const cwd = folder({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify(tsconfig),
    'harness/compile.js': readFileSync('harness/compile.js'),
    'harness/a.ts': "export const a = 'old';",
    'images/empty': '',
    'bench/bundle.ts': 'export {};',
  });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  const node = execa({ cwd });
  const compile = () => node`${process.execPath} harness/compile.js`;

  await compile();
  writeFileSync(join(cwd, 'harness/a.ts'), "export const a = 'new';");
  await node`${process.execPath} node_modules/typescript/bin/tsc --noEmit`;
  await compile();
  expect(readFileSync(join(cwd, 'dist/harness/a.js'), 'utf8')).toContain("'new'");
  expect((await compile()).stderr).toBe('');
});
