import { posix } from 'node:path';
import type { ConfigFile } from '../scenario/files.ts';
import { quote, unique } from '../text.ts';

/** A format for printf that prints exactly these bytes. */
const format = (bytes: Buffer): string =>
  `'${bytes.toString('latin1').replace(/[^\n -$&(-[\]-~]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;

/** Every sandbox has it, which saves most scenarios a `mkdir`. */
const ALWAYS_THERE = '/etc/systemd/network';

/** Commands that write files byte for byte, readable by all; null removes. Each is a new file, so networkd sees a change. */
export function writeFiles(files: Iterable<readonly [string, Pick<ConfigFile, 'content'> | null]>): string[] {
  const all = [...files];
  const folders = unique(all.map(([path]) => posix.dirname(path))).filter((folder) => folder !== ALWAYS_THERE);
  const commands = all.flatMap(([name, file]) => {
    const path = quote(name);
    const remove = `{ [[ ! -e ${path} && ! -L ${path} ]] || rm -f ${path}; }`;
    if (!file) return [remove];
    if (file.content === 'mask') return [`ln -sfT /dev/null ${path}`];
    const isScript = file.content.subarray(0, 2).toString() === '#!';
    return [remove, `printf -- ${format(file.content)} >${path}`, ...(isScript ? [`chmod +x ${path}`] : [])];
  });
  // One group each, since bash recurses on a long chain of &&.
  const grouped = commands.length > 0 ? [`{ ${commands.map((command) => `${command} || return`).join('\n')}\n}`] : [];
  return [...(folders.length > 0 ? [`mkdir -p ${folders.map(quote).join(' ')}`] : []), ...grouped];
}
