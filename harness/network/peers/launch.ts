import { rootFolder } from '../../sandbox/sandbox.ts';
import { writeFiles } from '../../sandbox/write-files.ts';
import { guestFile } from '../../support/host/paths.ts';
import { quote } from '../../support/text.ts';
import type { PeerContext } from './context.ts';

/** Commands that write a server's files into the peer's folder, and start it from the image of servers on `links`. */
export function launch(
  name: string,
  { netns, folder }: PeerContext,
  links: string[],
  files: Record<string, string>,
): string[] {
  return [
    ...writeFiles(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, { content: Buffer.from(text) }])),
    `SERVERS=${rootFolder('servers')}`,
    `eval ${quote(guestFile('peers/servers.sh'))}`,
    `await_running ${netns} ${links.join(' ')}`,
    `start_${name} ${netns}`,
  ];
}
