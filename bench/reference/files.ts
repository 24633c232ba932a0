import { posix } from 'node:path';
import type { ConfigFile, FileChanges } from '../../harness/scenario/files.ts';
import { modeText, ownerText, ROOT } from '../../harness/scenario/modes-and-owners.ts';
import { quote } from './shell.ts';

function put(target: string, { content, mode, owner = ROOT, folder }: ConfigFile): string[] {
  const [path, parent] = [quote(target), quote(posix.dirname(target))];
  const lines = [`[[ -d ${parent} ]] || mkdir -p ${parent}`];
  if (content === 'mask') return [...lines, `ln -sf /dev/null ${path}`];
  const isScript = content.toString().startsWith('#!') && !/\.(network|netdev|link|conf|rules|service)$/.test(target);
  const permissions = `-m ${modeText(mode ?? (isScript ? 0o755 : 0o644))} -o ${owner.user} -g ${owner.group}`;
  return [
    ...lines,
    `base64 -d <<<'${content.toString('base64')}' | install ${permissions} /proc/self/fd/0 ${path}`,
    ...(folder ? [`chmod ${modeText(folder.mode)} ${parent}`, `chown ${ownerText(folder.owner)} ${parent}`] : []),
  ];
}

/** The commands that write and remove files. */
export const writing = (changes: FileChanges): string[] =>
  [...changes].flatMap(([path, file]) => (file ? put(path, file) : [`rm -rf ${quote(path)}`]));

/** The command that writes some lines of text. */
export const writingLines = (path: string, lines: string[]): string =>
  `printf '%s\\n' ${lines.map(quote).join(' ')} >${path}`;
