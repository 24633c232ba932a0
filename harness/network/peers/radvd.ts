import { runsRadvd } from '../../scenario/peer-servers.ts';
import { linksOf } from '../../scenario/peer-vlans.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { dhcp6Prefix } from './addresses.ts';
import type { PeerContext } from './context.ts';
import { leaseTime, seconds } from './dnsmasq-options.ts';
import { launch } from './launch.ts';
import { intervalFor, ROUTER_LIFETIME_MS } from './ra.ts';

const onOff = (value: unknown) => (value ? 'on' : 'off');

const timeText = (time: number) => (Number.isFinite(time) ? time : 'infinity');

const block = (heading: string, settings: string[]) => `${heading} { ${settings.map((each) => `${each}; `).join('')}}`;

/** With lifetimes in seconds. `prefix`, and the network of a lease, are advertised as dnsmasq does it. */
function prefixesOf(peer: Peer) {
  const { prefix: plain = [], prefixes = [], autonomous = true } = peer.ra ?? {};
  const time = leaseTime(peer.dhcp6?.time);
  const all = [
    ...plain.map((prefix) => ({ prefix, valid: time, preferred: time, autonomous })),
    ...prefixes.map((each) => {
      const valid =
        each.valid === undefined ? Math.max(leaseTime(), seconds(each.preferred ?? 0)) : seconds(each.valid);
      const preferred = each.preferred === undefined ? valid : seconds(each.preferred);
      return { prefix: each.prefix, valid, preferred, autonomous: each.autonomous ?? autonomous };
    }),
  ];
  const leased = dhcp6Prefix(peer);
  if (!leased || all.some(({ prefix }) => prefix === leased)) return all;
  return [...all, { prefix: leased, valid: time, preferred: time, autonomous: false }];
}

function interfaceBlock(link: string, peer: Peer): string {
  const { ra = {}, dhcp6 } = peer;
  const lifetime = seconds(ra.lifetime ?? ROUTER_LIFETIME_MS);
  const prefixes = prefixesOf(peer);
  const routes = (ra.routes ?? []).map((route) => ({ ...route, time: seconds(route.lifetime ?? ROUTER_LIFETIME_MS) }));
  const lifetimes = [
    ...prefixes.flatMap(({ valid, preferred }) => [valid, preferred]),
    ...routes.map(({ time }) => time),
  ];
  const interval = intervalFor([lifetime, ...lifetimes]);
  const managed = dhcp6?.lease || dhcp6?.prefix || ra.autonomous === false;
  const names = (kind: string, values: string[] = []) =>
    values.length > 0 ? [block(`${kind} ${values.join(' ')}`, [`Adv${kind}Lifetime ${leaseTime(dhcp6?.time)}`])] : [];
  return block(`interface ${link}`, [
    'AdvSendAdvert on',
    'IgnoreIfMissing off',
    // A peer that is replaced says no goodbye.
    'RemoveAdvOnExit off',
    `MaxRtrAdvInterval ${interval}`,
    `MinRtrAdvInterval ${0.75 * interval}`,
    `AdvDefaultLifetime ${lifetime}`,
    `AdvDefaultPreference ${ra.preference ?? 'medium'}`,
    `AdvManagedFlag ${onOff(managed)}`,
    `AdvOtherConfigFlag ${onOff(managed || dhcp6)}`,
    `AdvLinkMTU ${ra.mtu ?? 0}`,
    ...prefixes.map(({ prefix, valid, preferred, autonomous }) =>
      block(`prefix ${prefix}`, [
        `AdvValidLifetime ${timeText(valid)}`,
        `AdvPreferredLifetime ${timeText(preferred)}`,
        `AdvAutonomous ${onOff(autonomous)}`,
      ]),
    ),
    ...routes.map(({ to, time, preference = 'medium' }) =>
      block(`route ${to}`, [`AdvRouteLifetime ${timeText(time)}`, `AdvRoutePreference ${preference}`]),
    ),
    ...names('RDNSS', ra.dns),
    ...names('DNSSL', ra.domains),
  ]);
}

export function startRadvd(context: PeerContext): string[] {
  if (!runsRadvd(context.peer)) return [];
  const served = linksOf(context.link, context.peer).filter(({ peer }) => peer.ra);
  const config = served.map(({ link, peer }) => `${interfaceBlock(link, peer)};\n`).join('');
  return launch(
    'radvd',
    context,
    served.map(({ link }) => link),
    { 'radvd.conf': config },
  );
}
