import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CODES } from '../../harness/config/declare/codes.ts';
import { jsonSchema } from '../../harness/scenario/schema.ts';
import { loadCatalogue } from '../catalogue/catalogue.ts';
import { coveragePage } from '../catalogue/coverage.ts';
import { VERSIONS } from '../catalogue/versions.ts';
import { generatedPages } from './pages.ts';
import { keysOf } from './schema-keys.ts';

const pages = Object.entries(generatedPages());

test.each(pages)('docs/%s is current (npm run docs)', (name, text) => {
  expect(readFileSync(`docs/${name}`, 'utf8')).toBe(text);
});

test('the reference has each key of a scenario, at any depth', () => {
  const [schema, text] = [jsonSchema(), pages.flatMap(([name, page]) => (name.endsWith('.md') ? page : [])).join()];
  const keysBelow = (part) =>
    Object.entries(keysOf(schema, part)).flatMap(([key, value]) => [key, ...keysBelow(value)]);
  const keys = new Set(keysBelow(schema));
  expect([...keys]).toEqual(expect.arrayContaining(['preferred', 'handshake', 'root_block', 'reason']));
  expect([...keys].filter((key) => !text.includes(`\`${key}\``))).toEqual([]);
});

test('the reference has each code', () => {
  const text = Object.fromEntries(pages)['reference/findings.md'];
  expect(Object.keys(CODES).filter((code) => !text.includes(`| \`${code}\``))).toEqual([]);
});

test('a key with no scenario is an error', () => {
  const rest = loadCatalogue().filter(({ source }) => !source.file.includes('proxy-arp'));
  expect(() => coveragePage(rest)).toThrow('no scenario covers network [Network] ProxyARP');
});

test('the page of versions shows those that the matrix runs', () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(scripts['test:matrix'].split('--systemd ')[1]).toBe(VERSIONS.join());
});
