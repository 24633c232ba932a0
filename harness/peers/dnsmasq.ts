import { writeFiles } from '../sandbox/write-files.ts';
import type { Peer } from '../scenario/scenario.ts';
import { dhcp4Lines } from './dhcp4.ts';
import { dhcp6Lines } from './dhcp6.ts';
import { raLines } from './ra.ts';
import type { Post } from './servers.ts';

const PROTOCOLS = [dhcp4Lines, dhcp6Lines, raLines];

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
  ];
  const lines = [...common, `interface=${link}`, `dhcp-leasefile=${folder}/leases`];
  return `${[...lines, ...PROTOCOLS.flatMap((linesOf) => linesOf(link, peer))].join('\n')}\n`;
}

export function startDnsmasq({ peer, link, site, folder }: Post): string[] {
  if (!peer.dhcp4 && !peer.dhcp6 && !peer.ra) return [];
  const content = Buffer.from(dnsmasqConfig(link, peer, folder));
  return [...writeFiles([[`${folder}/dnsmasq.conf`, { content }]]), `start_dnsmasq ${site}`];
}
