import { contains } from '../../kernel/values.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { vlansOf } from '../../scenario/peer-vlans.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { RUN } from '../../support/host/paths.ts';
import { lastLines } from '../../support/text.ts';
import { addressesOf } from '../peers/addresses.ts';
import { startServers, stopServers } from '../peers/registry.ts';
import type { Port, Station } from '../settle/topology.ts';
import { batch } from './switch.ts';

interface Surroundings {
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

/** Replaces what runs on another machine, and returns once that is ready. */
export async function replacePeer(station: Station, peer: Peer | undefined, around: Surroundings): Promise<void> {
  const { sandbox, version, hasSharedRouter, commands } = around;
  const { name, site, ports } = station;
  const [[first, ...others], { id }] = [ports, site];
  const folder = `${RUN}/${id}`;
  if (station.peer)
    commands.push(
      ...stopServers(id),
      `rm -rf ${folder}/{leases,network,run}`,
      ...ports.map(({ link }) => `at ${id} ip address flush dev ${link}`),
      ...vlansOf(station.peer).map(({ link }) => `at ${id} ip link delete dev ${link}`),
    );
  station.peer = peer;
  site.hasNetworkd = peer?.files !== undefined;
  if (peer) {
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
      ...startServers({ peer, link: first.link, mac: first.mac, site: id, folder, version }),
    );
  }
  const report = `{ await_idle 5000; section ended; [[ $MARK != *dnsmasq.${id}=gone* ]] || print_file ${folder}/dnsmasq.log; }`;
  const { sections } = await sandbox.channel.must(`start the peer of ${name}`, [...commands, report]);
  const said = sections.get('ended')?.trim();
  if (said) throw new InputError(`dnsmasq refuses the peer of ${name}: ${lastLines(said, 3)}`);
}
