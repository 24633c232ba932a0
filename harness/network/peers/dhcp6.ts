import * as v from '../../kernel/values.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { dhcp6Prefix } from './addresses.ts';
import { bracketed, leaseTime, option } from './dnsmasq-options.ts';

export function dhcp6Lines(_link: string, peer: Peer): string[] {
  const { ra, dhcp6 } = peer;
  if (!dhcp6) return [];
  const leased = dhcp6Prefix(peer);
  const slaac = leased && ra?.prefix?.includes(leased) && (ra.autonomous ?? true) ? 'slaac,' : '';
  return [
    ...(leased
      ? [`dhcp-range=${dhcp6.lease},${dhcp6.lease},${slaac}${v.lengthOf(leased)},${leaseTime(dhcp6.time)}`]
      : []),
    ...(!leased && !ra ? ['dhcp-range=::,static'] : []),
    ...option('tag:dhcpv6,option6:dns-server', bracketed(dhcp6.dns)),
    ...option('tag:dhcpv6,option6:sntp-server', bracketed(dhcp6.ntp)),
    ...option('tag:dhcpv6,option6:ntp-server', bracketed(dhcp6.ntp)),
    ...option('tag:dhcpv6,option6:domain-search', dhcp6.domains),
    ...Object.entries(dhcp6.options ?? {}).map(([name, value]) => `dhcp-option-force=option6:${name},${value}`),
  ];
}
