import type { Channel } from '../../sandbox/channel.ts';
import { type ConfigFile, type Files, isInMemory } from '../../scenario/files.ts';
import type { Host, Nic, Peer } from '../../scenario/scenario.ts';
import { RUN } from '../../support/host/paths.ts';
import { lines, quote } from '../../support/text.ts';
import type { Wiring } from './wiring.ts';

/** What a machine starts with. */
export interface Setup {
  nics: Nic[];
  hosts: (Omit<Host, 'peer'> & { peer: Peer | undefined })[];
  files: Files;
  /** What an earlier boot left beside `files`: the paths on its disk, and the command that puts all of it back. */
  kept?: { paths: string[]; restore: string } | undefined;
}

/** Made when a machine is set up. Whatever is newer is the doing of a step. */
export const DISK_MARK = `${RUN}/set-up`;

/** Where a command may leave something that bears on the next boot. */
const DISK = '/etc /usr/local /usr/lib/systemd/network /opt /root /home /srv';

/** The leases that the machine's DHCP server has given, and those that its peers have. */
const LEASES = `/var/lib/systemd/network/*/* ${RUN}/peer*/lease[s]`;

interface Running {
  channel: Channel;
  wiring: Wiring;
  /** The one that it started with. */
  setup: Setup;
  files: Files;
  ranCommands: boolean;
}

/** What a running machine would start with if it were switched off and on. A renderer writes its files at each boot. */
export async function setupAfterPowerOff({ channel, wiring, setup, files, ranCommands }: Running): Promise<Setup> {
  const lasting = [...files].filter(([path, file]) => file.rendered || !isInMemory(path));
  const earlier = (setup.kept?.paths ?? []).map(quote).join(' ');
  const changed = ranCommands
    ? `find ${DISK} ! -type d -cnewer ${DISK_MARK} ! -name '*netproof*' ! -path '/etc/netplan/*' 2>/dev/null;`
    : '';
  const { sections } = await channel.must("read the machine's disk", [
    'section gone',
    `for path in ${lasting.map(([path]) => quote(path)).join(' ')}; do [[ -e $path || -L $path ]] || echo "$path"; done`,
    'section paths',
    `{ ${changed} for path in ${earlier} ${LEASES}; do [[ ! -e $path && ! -L $path ]] || echo "$path"; done; } >${RUN}/kept`,
    `print_file ${RUN}/kept`,
    'section archive',
    `{ [[ ! -s ${RUN}/kept ]] || tar -cP --no-recursion --verbatim-files-from -T ${RUN}/kept 2>/dev/null | base64 -w0; }`,
  ]);
  const [gone = [], paths = [], [archive] = []] = ['gone', 'paths', 'archive'].map((name) =>
    lines(sections.get(name) ?? ''),
  );
  const peerOf = (name: string) => wiring.remotes.get(name)?.peer;
  const isThere = ([path, file]: [string, ConfigFile]) => file.rendered || !gone.includes(path);
  return {
    nics: [...wiring.cables.values()].map(({ nic, carrier }) => ({ ...nic, carrier, peer: peerOf(nic.name) })),
    hosts: setup.hosts.map((host) => ({ ...host, peer: peerOf(host.name) })),
    files: new Map(lasting.filter(isThere)),
    kept: archive
      ? { paths: paths.filter((path) => !isInMemory(path)), restore: `base64 -d <<<${archive} | tar -xPp` }
      : undefined,
  };
}
