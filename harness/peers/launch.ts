import { guestFile } from '../host/paths.ts';
import { rootFolder } from '../sandbox/sandbox.ts';
import { writeFiles } from '../sandbox/write-files.ts';
import { quote } from '../text.ts';
import type { Post } from './servers.ts';

/** Commands that write a server's files into the peer's folder, and start it from the image of servers on `links`. */
export function launch(name: string, { site, folder }: Post, links: string[], files: Record<string, string>): string[] {
  return [
    ...writeFiles(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, { content: Buffer.from(text) }])),
    `SERVERS=${rootFolder('servers')}`,
    `eval ${quote(guestFile('servers.sh'))}`,
    `await_running ${site} ${links.join(' ')}`,
    `start_${name} ${site}`,
  ];
}
