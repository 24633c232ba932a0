import * as v from '../../kernel/values.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { dhcp6Prefix } from './addresses.ts';
import { bracketed, leaseTime, option, seconds } from './dnsmasq-options.ts';

/**
 * Seconds between two advertisements, at most and at least. One comes within every quiet time, whether or not the
 * machine asks, so a link that ignores routers is judged only after it has ignored one.
 */
const INTERVAL = { most: 20, least: 4 };

/** Three advertisements come within the shortest of these lifetimes, in seconds, that is not zero. */
export const intervalFor = (lifetimes: number[]): number =>
  Math.max(INTERVAL.least, Math.min(INTERVAL.most, ...lifetimes.map((each) => Math.floor(each / 3) || INTERVAL.most)));

export const ROUTER_LIFETIME_MS = 1_800_000;

export function raLines(link: string, peer: Peer): string[] {
  const { ra, dhcp6 } = peer;
  if (!ra) return [];
  const mode = (ra.autonomous ?? true) ? (dhcp6 ? 'ra-stateless' : 'ra-only') : 'static';
  const lifetime = seconds(ra.lifetime ?? ROUTER_LIFETIME_MS);
  const parameters = [
    link,
    ra.mtu ? `mtu:${ra.mtu}` : 'mtu:off',
    ra.preference !== 'medium' && ra.preference,
    intervalFor([lifetime]),
  ];
  const others = (ra.prefix ?? []).filter((prefix) => prefix !== dhcp6Prefix(peer));
  return [
    ...others.map((prefix) => `dhcp-range=${v.hostOf(prefix)},${mode},${v.lengthOf(prefix)},${leaseTime(dhcp6?.time)}`),
    'enable-ra',
    `ra-param=${parameters.filter(Boolean).join(',')},${lifetime}`,
    ...option('tag:!dhcpv6,option6:dns-server', bracketed(ra.dns)),
    ...option('tag:!dhcpv6,option6:domain-search', ra.domains),
  ];
}
