import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadCatalogue } from '../catalogue/catalogue.ts';
import { coveragePage } from '../catalogue/coverage.ts';
import { VERSIONS } from '../catalogue/versions.ts';
import { generatedPages } from './pages.ts';

test.each(Object.entries(generatedPages()))('docs/%s is current (npm run docs)', (name, text) => {
  expect(readFileSync(`docs/${name}`, 'utf8')).toBe(text);
});

test('a key with no scenario is an error', () => {
  const rest = loadCatalogue().filter(({ source }) => !source.file.includes('proxy-arp'));
  expect(() => coveragePage(rest)).toThrow('no scenario covers network [Network] ProxyARP');
});

test('the page of versions shows those that the matrix runs', () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(scripts['test:matrix'].split('--systemd ')[1]).toBe(VERSIONS.join());
});
