import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const [, table] = /^## Layers$([\s\S]*?)^## /m.exec(readFileSync('docs/internals/architecture.md', 'utf8'));

/** The folders and files in the table's first column, from the top down. */
const LAYERS = [...table.matchAll(/^\| `([^`]+)` +\|/gm)].map(([, path]) => path);

const rankOf = (path) => LAYERS.findIndex((layer) => path === layer || path.startsWith(`${layer}/`));

const isTest = (path) => path.endsWith('.test.ts') || path.startsWith('harness/test/');

const SOURCES = ['bench', 'harness', 'images']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => /\.[jt]s$/.test(path) && !isTest(path));

/** Static, dynamic and type imports alike. One of compiled code counts as one of its source. */
const importsOf = (path) =>
  ts
    .preProcessFile(readFileSync(path, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(path), fileName).replace(/^dist\/(.*)\.js$/, '$1.ts'));

const IMPORTS = new Map(SOURCES.map((path) => [path, importsOf(path)]));

function reachedFrom(paths) {
  const reached = new Set(paths);
  for (const path of reached) for (const next of IMPORTS.get(path)) reached.add(next);
  return reached;
}

test('the table of layers has a row for each part of harness/, and for nothing that is gone', () => {
  const parts = readdirSync('harness').filter((name) => !name.endsWith('.test.ts'));
  expect(LAYERS.toSorted()).toEqual(['bench', 'images', ...parts.map((name) => `harness/${name}`)].sort());
});

test('the product is in ten folders', () => {
  const folders = new Set(SOURCES.flatMap((path) => /^harness\/([^/]+)\//.exec(path)?.[1] ?? []));
  expect([...folders].sort().join(' ')).toBe('api cli commands config kernel network run sandbox scenario support');
});

test('every import runs down the table of layers', () => {
  const arrows = SOURCES.flatMap((from) => IMPORTS.get(from).map((to) => ({ from, to })));
  expect(arrows).toContainEqual({ from: 'harness/cli/doctor.ts', to: 'harness/commands/doctor/doctor.ts' });
  expect(arrows).toContainEqual({ from: 'harness/index.ts', to: 'harness/run/options.ts' });
  expect(arrows.filter(({ from, to }) => rankOf(to) < rankOf(from))).toEqual([]);
});

test('no file imports itself by way of others', () => {
  expect(SOURCES.filter((path) => reachedFrom(IMPORTS.get(path)).has(path))).toEqual([]);
});

test('the entry points reach all code that is packed, so tools for development go in bench/', () => {
  const forVitest = ['plugin', 'matchers', 'suite'].map((name) => `harness/api/vitest/${name}.ts`);
  const reached = reachedFrom(['harness/bin.js', 'harness/cli/main.ts', 'harness/index.ts', ...forVitest]);
  expect(SOURCES.filter((path) => !path.startsWith('bench/') && !reached.has(path))).toEqual([]);
});
