import { NETWORK_FOLDER } from '../../kernel/networkd/paths.ts';
import { linkLocalOf } from '../../kernel/tables/addresses.ts';
import { writeFiles } from '../../sandbox/write-files.ts';
import { textOf } from '../../scenario/files.ts';
import type { PeerContext } from './context.ts';

/** Commands that let a DHCP server start, on the versions that wait for somewhere to keep their leases. */
export const storageFor = (netns: string, version: number, texts: string[]): string[] =>
  version >= 256 && texts.some((text) => text.includes('DHCPServer')) ? [`give_storage ${netns}`] : [];

export function startNetworkd({ peer, netns, folder, mac, version }: PeerContext): string[] {
  if (!peer.files) return [];
  const files = [...peer.files].map(
    ([path, file]) => [path.replace(NETWORK_FOLDER, `${folder}/network`), file] as const,
  );
  return [
    ...writeFiles(files),
    // networkd adds a second link-local address. With a label of its own, the kernel prefers fe80::1 as a source.
    `{ at ${netns} ip addrlabel add prefix ${linkLocalOf(mac)}/128 label 99 2>/dev/null || :; }`,
    `start_peer_networkd ${netns}`,
    ...storageFor(netns, version, [...peer.files.values()].map(textOf)),
  ];
}
