import { readdirSync, readFileSync } from 'node:fs';

const FENCE = /^( *)```(\w*)\n([\s\S]*?)^\1```$/gm;

/** A block that starts with a comment such as `# lease.scenario.yaml` is that file. */
const FILE_NAME = /^(?:#|\/\/) ([\w./-]+\.\w+)\n/;

function readPage(path) {
  const text = readFileSync(path, 'utf8');
  const blocks = [...text.matchAll(FENCE)].map(([, margin, language, indented]) => {
    const body = indented.replace(new RegExp(`^${margin}`, 'gm'), '');
    return { language, body, file: FILE_NAME.exec(body)?.[1] };
  });
  return { path, text, blocks, prose: text.replace(FENCE, '') };
}

export const PAGES = ['README.md', ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map(readPage);

/** The commands of a `console` block, each with the lines shown under it and the exit status that they imply. */
export function commandsOf(body) {
  const entries = body
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => {
      const [, command, output] = /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(entry);
      return { command, shown: output.split('\n').filter((line) => !['', '...'].includes(line.trim())) };
    });
  return entries.flatMap(({ command, shown }, index) => {
    if (command === 'echo $?') return [];
    const next = entries[index + 1];
    const implied = Number(shown.some((line) => line.startsWith('FAIL')));
    return [{ command, shown, status: next?.command === 'echo $?' ? Number(next.shown[0]) : implied }];
  });
}
