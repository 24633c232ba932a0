import { contains } from '../../kernel/values.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { segmentsOf, vlansOf } from '../../scenario/peer-vlans.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { RUN } from '../../support/host/paths.ts';
import { lastLines } from '../../support/text.ts';
import { addressesOf } from '../peers/addresses.ts';
import { startServers } from '../peers/registry.ts';
import type { Port, RemoteHost } from '../settle/topology.ts';
import { batch } from './switch.ts';

interface PeerOptions {
  sandbox: Sandbox;
  /** Of systemd. */
  version: number;
  hasSharedRouter: boolean;
  /** To run first. */
  commands: string[];
}

/** The first machine on a wire is fe80::1, as any peer is, the second fe80::2, and so on. */
function placed(peer: Peer, { place }: Port): Peer {
  const { addresses = [] } = peer;
  if (place === 0 || addresses.some((address) => contains('fe80::/10', address))) return peer;
  return { ...peer, addresses: [...addresses, `fe80::${(place + 1).toString(16)}/64`] };
}

const addressLines = (peer: Peer, link: string, hasSharedRouter = false) =>
  addressesOf(peer, hasSharedRouter).map((address) => `address add ${address} dev ${link}`);

/** Sets up a machine on which nothing has run yet, and returns once it is ready. */
export async function startPeer(remote: RemoteHost, peer: Peer | undefined, options: PeerOptions): Promise<void> {
  const { sandbox, version, hasSharedRouter, commands } = options;
  const { name, netns, ports } = remote;
  const [[first, ...others], { id }] = [ports, netns];
  const folder = `${RUN}/${id}`;
  remote.peer = peer;
  netns.hasNetworkd = peer?.files !== undefined;
  if (peer) {
    // Only a kernel that forwards calls itself a router when a neighbour asks. A host drops the routes of one that does not.
    if (segmentsOf(peer).some(({ ra }) => ra))
      commands.push(`at ${id} bash -c 'echo 1 >/proc/sys/net/ipv6/conf/all/forwarding'`);
    commands.push(
      `at ${id} ${batch([
        ...addressLines(placed(peer, first), first.link, hasSharedRouter),
        ...others.flatMap((port) => addressLines(placed({ files: peer.files }, port), port.link, hasSharedRouter)),
      ])}`,
      ...vlansOf(peer).map(
        ({ id: tag, link, peer: own }) =>
          `at ${id} ${batch([
            `link add link ${first.link} name ${link} type vlan id ${tag}`,
            `link set dev ${link} addrgenmode none`,
            `link set dev ${link} up`,
            ...addressLines(placed(own, first), link),
          ])}`,
      ),
      ...startServers({ peer, link: first.link, mac: first.mac, netns: id, folder, version }),
    );
  }
  const report = `{ await_idle 5000; section ended; [[ $MARK != *dnsmasq.${id}=gone* ]] || print_file ${folder}/dnsmasq.log; }`;
  const { sections } = await sandbox.channel.must(`start the peer of ${name}`, [...commands, report]);
  const said = sections.get('ended')?.trim();
  if (said) throw new InputError(`dnsmasq refuses the peer of ${name}: ${lastLines(said, 3)}`);
}
