import * as v from '../../kernel/values.ts';
import { writeFiles } from '../../sandbox/write-files.ts';
import { vlansOf } from '../../scenario/peer-vlans.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { unique } from '../../support/text.ts';
import { addressesOf } from './addresses.ts';
import type { PeerContext } from './context.ts';

/** With `local=/#/`, a name that is not listed does not exist. */
const COMMON = ['no-hosts', 'no-resolv', 'local=/#/', 'log-facility=/dev/null', 'user=root', 'group=root', 'pid-file='];

/** The name servers that a peer announces, and whose addresses it does not have yet. */
function borrowed(peer: Peer): string[] {
  const own = addressesOf(peer).map(v.hostOf);
  const announced = [peer.dhcp4, peer.dhcp6, peer.ra].flatMap((server) => server?.dns ?? []);
  return unique(announced).filter((address) => !own.includes(address) && !/^(127\.|0\.|::1?$)/.test(address));
}

/** A dnsmasq of its own, which knows nothing of leases, and answers on every address of the peer's. */
export function startNames({ peer, link, netns, folder }: PeerContext): string[] {
  if (!peer.names) return [];
  const records = Object.entries(peer.names).flatMap(([name, addresses]) =>
    addresses.map((address) => `host-record=${name.replace(/\.$/, '')},${address}`),
  );
  const [file, log] = [`${folder}/names.conf`, `${folder}/names.log`];
  return [
    // A deprecated address is not chosen as a source.
    ...[{ link, peer }, ...vlansOf(peer)].flatMap((each) =>
      borrowed(each.peer).map(
        (address) => `at ${netns} ip address replace ${address} dev ${each.link} preferred_lft 0`,
      ),
    ),
    ...writeFiles([[file, { content: Buffer.from(`${[...COMMON, ...records].join('\n')}\n`) }]]),
    `{ nsenter --net=${folder}/ns dnsmasq --no-daemon --conf-file=${file} >${log} 2>&1 & PID[names.${netns}]=$!; }`,
  ];
}
