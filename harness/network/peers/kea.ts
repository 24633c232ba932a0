import ipaddr from 'ipaddr.js';
import * as v from '../../kernel/values.ts';
import { runsKea } from '../../scenario/peer-servers.ts';
import { linksOf } from '../../scenario/peer-vlans.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { guestFile } from '../../support/host/paths.ts';
import { dhcp6Prefix } from './addresses.ts';
import type { PeerContext } from './context.ts';
import { leaseTime } from './dnsmasq-options.ts';
import { launch } from './launch.ts';

/** Option 56 has a suboption for each server: its kind, its length and its address. */
const ntpOption = (servers: string[]) => ({
  code: 56,
  'csv-format': false,
  data: servers.map((server) => `00010010${Buffer.from(ipaddr.parse(server).toByteArray()).toString('hex')}`).join(''),
});

function subnetOf(link: string, peer: Peer, id: number) {
  const { lease, prefix, dns, ntp, domains, time } = peer.dhcp6 ?? {};
  const lists = Object.entries({ 'dns-servers': dns, 'sntp-servers': ntp, 'domain-search': domains });
  const length = prefix && v.lengthOf(prefix);
  return {
    id,
    interface: link,
    // Kea wants a network even where it leases no address. This one is reserved for discarding.
    subnet: dhcp6Prefix(peer) ?? `100::${id}/128`,
    pools: lease ? [{ pool: `${lease}/128` }] : [],
    'pd-pools': prefix ? [{ prefix: v.hostOf(prefix), 'prefix-len': length, 'delegated-len': length }] : [],
    'rapid-commit': true,
    'valid-lifetime': leaseTime(time),
    'preferred-lifetime': leaseTime(time),
    'option-data': [
      ...lists.flatMap(([name, values]) => (values?.length ? [{ name, data: values.join(',') }] : [])),
      ...(ntp?.length ? [ntpOption(ntp)] : []),
    ],
  };
}

export function startKea(context: PeerContext): string[] {
  if (!runsKea(context.peer)) return [];
  const served = linksOf(context.link, context.peer).filter(({ peer }) => peer.dhcp6);
  const links = served.map(({ link }) => link);
  const Dhcp6 = {
    'interfaces-config': { interfaces: links, 'service-sockets-require-all': true },
    // The next peer on this link has the same DUID and no leases. It answers a renewal with its own prefix, and with a
    // lifetime of zero for any other.
    'server-id': { type: 'LL', htype: 1, identifier: context.mac.replaceAll(':', ''), persist: false },
    'lease-database': { type: 'memfile', persist: false },
    // With one thread and no timers, Kea is at rest whenever it sleeps, and its clock need not be moved.
    'multi-threading': { 'enable-multi-threading': false },
    'expired-leases-processing': { 'reclaim-timer-wait-time': 0, 'flush-reclaimed-timer-wait-time': 0 },
    'hooks-libraries': [{ library: 'libdhcp_run_script.so', parameters: { name: `${context.folder}/delegated.sh` } }],
    subnet6: served.map(({ link, peer }, index) => subnetOf(link, peer, index + 1)),
    loggers: [{ name: 'kea-dhcp6', severity: 'WARN', 'output-options': [{ output: 'stderr' }] }],
  };
  return launch('kea', context, links, {
    'kea.json': JSON.stringify({ Dhcp6 }),
    'delegated.sh': guestFile('peers/delegated.sh'),
  });
}
