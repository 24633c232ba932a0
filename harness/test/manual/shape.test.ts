import { expect, test } from 'vitest';
import { which } from '../../support/host/paths.ts';
import { words } from '../../support/text.ts';
import { capture } from '../support.ts';
import { PAGES } from './pages.ts';

const guides = PAGES.filter(({ path }) => /^docs\/[^/]+$/.test(path)).map((page) => [page.path, page]);

test('the pages outside the reference have at most 15,000 words, with their examples and tables', () => {
  const outside = PAGES.filter(({ path }) => !path.startsWith('docs/reference/'));
  expect(outside.flatMap(({ text }) => words(text)).length).toBeLessThanOrEqual(15_000);
});

test.for(guides)('%s opens with a file and a command that is run on it', ([, { blocks, text }]) => {
  expect(blocks[0].file).toBeDefined();
  expect(text.split('\n## ')[0]).toContain('```console\n$ netproof ');
});

const workflows = PAGES.flatMap(({ path, blocks }) =>
  blocks.filter(({ body }) => body.startsWith('on: ')).map(({ body }) => [path, body]),
);

test.runIf(which('actionlint')).for(workflows)('actionlint passes the workflow in %s', async ([, body]) => {
  // As a local action, its inputs are checked too.
  const input = body.replaceAll('OWNER/netproof/.github/actions/run@main', './.github/actions/run');
  const args = ['-stdin-filename', '.github/workflows/ci.yml', '-'];
  expect(await capture('actionlint', args, { input })).toMatchObject({ exitCode: 0, stdout: '' });
});
