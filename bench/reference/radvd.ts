import { networkOf } from '../../harness/kernel/values.ts';
import type { Peer } from '../../harness/scenario/scenario.ts';
import { Unsupported } from './shell.ts';

type Advertisement = NonNullable<Peer['ra']>;

const [HALF_AN_HOUR, AN_HOUR] = [1_800_000, 3_600_000];

/** A link that listens hears a router within this time. */
export const LONGEST_INTERVAL_S = 8;

const seconds = (ms: number) => (Number.isFinite(ms) ? Math.round(ms / 1000) : 'infinity');

const onOff = (value: unknown) => (value ? 'on' : 'off');

export function prefixesOf({ ra, dhcp6 }: Peer): NonNullable<Advertisement['prefixes']> {
  const given = [...(ra?.prefix ?? []).map((prefix) => ({ prefix })), ...(ra?.prefixes ?? [])];
  return ra && given.length === 0 && dhcp6?.lease ? [{ prefix: networkOf(`${dhcp6.lease}/64`) }] : given;
}

/** radvd's configuration for one link. */
export function radvdLines(link: string, peer: Peer): string[] {
  if (!peer.ra) return [];
  const { lifetime = HALF_AN_HOUR, autonomous = true, preference = 'medium', mtu, dns, domains, routes } = peer.ra;
  if (lifetime && (lifetime < 4000 || lifetime > 9_000_000))
    throw new Unsupported('radvd advertises no lifetime below 4 s or above 150 min');
  if (mtu && mtu < 1280) throw new Unsupported('radvd advertises no MTU below 1280');
  const interval = Math.min(LONGEST_INTERVAL_S, Math.max(4, Math.floor((lifetime || AN_HOUR) / 3000)));
  return [
    `interface ${link} {`,
    `AdvSendAdvert on; IgnoreIfMissing on; MinRtrAdvInterval 3; MaxRtrAdvInterval ${interval};`,
    `AdvDefaultLifetime ${seconds(lifetime)}; AdvDefaultPreference ${preference}; AdvLinkMTU ${mtu ?? 0};`,
    `AdvManagedFlag ${onOff(peer.dhcp6?.lease || peer.dhcp6?.prefix || !autonomous)};`,
    `AdvOtherConfigFlag ${onOff(peer.dhcp6)};`,
    ...prefixesOf(peer).map(({ prefix, preferred, valid = Math.max(AN_HOUR, preferred ?? 0), ...own }) => {
      const lifetimes = `AdvValidLifetime ${seconds(valid)}; AdvPreferredLifetime ${seconds(preferred ?? valid)};`;
      return `prefix ${prefix} { AdvOnLink on; AdvAutonomous ${onOff(own.autonomous ?? autonomous)}; ${lifetimes} };`;
    }),
    ...(routes ?? []).map(
      ({ to, lifetime = HALF_AN_HOUR, preference = 'medium' }) =>
        `route ${to} { AdvRouteLifetime ${seconds(lifetime)}; AdvRoutePreference ${preference}; };`,
    ),
    ...(dns ? [`RDNSS ${dns.join(' ')} { AdvRDNSSLifetime 3600; };`] : []),
    ...(domains ? [`DNSSL ${domains.join(' ')} { AdvDNSSLLifetime 3600; };`] : []),
    '};',
  ];
}
