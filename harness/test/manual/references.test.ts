import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { netproof } from '../support.ts';
import { PAGES } from './pages.ts';

const pages = PAGES.map((page) => [page.path, page]);

/** As GitHub names a heading. */
const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.for(pages)('the links of %s lead somewhere', ([, { path, prose }]) => {
  const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(path), file) : path;
    const page = PAGES.find((each) => each.path === target);
    return !existsSync(target) || (anchor && !anchorsOf(page).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README or the reference's index leads to every page", () => {
  const listed = ['README.md', 'docs/reference/README.md'].flatMap((index) =>
    [...PAGES.find(({ path }) => path === index).prose.matchAll(/\]\(([^)#]+)/g)].map(([, to]) =>
      join(dirname(index), to),
    ),
  );
  expect(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path))).toEqual([]);
});

const helps = new Map();

function helpOf(command) {
  if (!helps.has(command)) helps.set(command, netproof([...command.split(' '), '--help']));
  return helps.get(command);
}

test.for(pages)('the commands and options that %s shows without running exist', async ([, { blocks }]) => {
  const text = blocks
    .flatMap(({ language, body }) => (language === 'sh' ? body.replaceAll('\\\n', '') : []))
    .join('\n')
    .replace(/(^| )#.*/gm, '');
  const unknown = [];
  for (const [, command, rest] of text.matchAll(/(?:^|[ (])netproof ((?:images )?[a-z]+)([^\n|&;]*)/gm)) {
    const { stdout } = await helpOf(command);
    const options = rest.split(' -- ')[0].match(/(?<= )--[\w-]+/g) ?? [];
    if (!stdout.startsWith(`Usage: netproof ${command} `)) unknown.push(command);
    unknown.push(...options.filter((option) => !stdout.includes(`${option} `)).map((each) => `${command} ${each}`));
  }
  expect(unknown).toEqual([]);
});
