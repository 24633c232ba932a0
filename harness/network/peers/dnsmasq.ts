import { writeFiles } from '../../sandbox/write-files.ts';
import { leftToDnsmasq, runsDnsmasq } from '../../scenario/peer-servers.ts';
import { linksOf, segmentsOf, vlansOf } from '../../scenario/peer-vlans.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { guestFile } from '../../support/host/paths.ts';
import type { PeerContext } from './context.ts';
import { dhcp4Lines } from './dhcp4.ts';
import { dhcp6Lines } from './dhcp6.ts';
import { raLines } from './ra.ts';

const PROTOCOLS = [dhcp4Lines, dhcp6Lines, raLines];

const hasSpareLeases = (peer: Peer) => segmentsOf(peer).some(({ dhcp4 }) => dhcp4 && dhcp4.lease.length > 1);

function dnsmasqConfig(link: string, peer: Peer, folder: string): string {
  const common = [
    'port=0',
    'no-ping',
    'no-hosts',
    'no-resolv',
    'log-dhcp',
    'log-facility=/dev/null',
    'dhcp-authoritative',
    'user=root',
    'group=root',
    'pid-file=',
    ...(hasSpareLeases(peer) ? [`dhcp-script=${folder}/declined.sh`, `dhcp-hostsdir=${folder}/declined`] : []),
  ];
  const vlans = vlansOf(peer);
  const served = linksOf(link, peer).flatMap((each) => {
    const own = leftToDnsmasq(peer, each.peer);
    const lines = [`interface=${each.link}`, ...PROTOCOLS.flatMap((linesOf) => linesOf(each.link, own))];
    // dnsmasq tags each request with the name of the link that it came in on.
    return vlans.length > 0
      ? lines.map((line) => line.replace(/^dhcp-(option(-force)?=|range=(?=\d+\.))/, `$&tag:${each.link},`))
      : lines;
  });
  return `${[...common, `dhcp-leasefile=${folder}/leases`, ...served].join('\n')}\n`;
}

export function startDnsmasq({ peer, link, netns, folder }: PeerContext): string[] {
  if (!runsDnsmasq(peer)) return [];
  const content = Buffer.from(dnsmasqConfig(link, peer, folder));
  const forDeclines = () => [
    ...writeFiles([[`${folder}/declined.sh`, { content: Buffer.from(guestFile('peers/declined.sh')) }]]),
    `rm -rf ${folder}/declined`,
    `make_folders ${folder}/declined`,
  ];
  return [
    ...writeFiles([[`${folder}/dnsmasq.conf`, { content }]]),
    ...(hasSpareLeases(peer) ? forDeclines() : []),
    `start_dnsmasq ${netns}`,
  ];
}
