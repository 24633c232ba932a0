import { hostOf, lengthOf, networkOf } from '../../harness/kernel/values.ts';
import type { Peer } from '../../harness/scenario/scenario.ts';
import { leaseSeconds } from './dnsmasq.ts';
import { writingLines } from './files.ts';
import { programOf } from './parts.ts';

type Dhcp6 = NonNullable<Peer['dhcp6']>;

function subnet(link: string, spec: Dhcp6, index: number): object {
  const { lease, prefix, dns, ntp, domains } = spec;
  const options = { 'dns-servers': dns, 'sntp-servers': ntp, 'domain-search': domains };
  return {
    id: index + 1,
    interface: link,
    subnet: lease ? networkOf(`${lease}/64`) : `fd00:0:0:${index}::/64`,
    'valid-lifetime': leaseSeconds(spec),
    'preferred-lifetime': leaseSeconds(spec),
    pools: lease ? [{ pool: `${lease}/128` }] : [],
    'pd-pools': prefix
      ? [{ prefix: hostOf(prefix), 'prefix-len': lengthOf(prefix), 'delegated-len': lengthOf(prefix) }]
      : [],
    'option-data': Object.entries(options).flatMap(([name, list]) => (list ? [{ name, data: list.join() }] : [])),
  };
}

/** Kea adds no route to a prefix that it has delegated, so this follows its log and adds one. */
const routing = (link: string, prefix: string) => `while sleep 1; do
  client=$(sed -n 's/.*DHCP6_PACKET_SEND.*REPLY.* to \\[\\(fe80[^]]*\\)\\].*/\\1/p' /run/kea.log | tail -n 1)
  [[ $client ]] && ip route replace ${prefix} via $client dev ${link} && break
done &`;

/** The commands that start Kea as the DHCPv6 server of all of a peer's links. */
export function startingKea(segments: { link: string; peer: Peer }[]): string[] {
  const served = segments.flatMap(({ link, peer }) => (peer.dhcp6 ? [{ link, spec: peer.dhcp6 }] : []));
  const Dhcp6 = {
    'interfaces-config': {
      interfaces: served.map(({ link }) => link),
      'service-sockets-max-retries': 10_000,
      'service-sockets-retry-wait-time': 500,
    },
    'lease-database': { type: 'memfile', persist: false },
    'server-id': { type: 'EN', 'enterprise-id': 32473, identifier: '0001', persist: false },
    subnet6: served.map(({ link, spec }, index) => subnet(link, spec, index)),
    loggers: [{ name: 'kea-dhcp6', severity: 'INFO', 'output-options': [{ output: 'stdout' }] }],
  };
  return [
    writingLines('/run/kea.json', [JSON.stringify({ Dhcp6 })]),
    ': >/run/kea.log',
    `KEA_PIDFILE_DIR=/run KEA_LOCKFILE_DIR=/run ${programOf('servers', '/usr/sbin/kea-dhcp6')} -c /run/kea.json &>/run/kea.log &`,
    'until grep -q DHCP6_STARTED /run/kea.log; do kill -0 $! || { cat /run/kea.log; exit 1; }; sleep 0.3; done',
    ...served.flatMap(({ link, spec }) => (spec.prefix ? [routing(link, spec.prefix)] : [])),
  ];
}
