import { contains, familyOf, hostOf, lengthOf, networkOf } from '../../harness/kernel/values.ts';
import { linksOf, vlansOf } from '../../harness/scenario/peer-vlans.ts';
import type { Peer } from '../../harness/scenario/scenario.ts';
import { dnsmasqLines, poolOf } from './dnsmasq.ts';
import { writing, writingLines } from './files.ts';
import { startingKea } from './kea.ts';
import { programOf } from './parts.ts';
import { prefixesOf, radvdLines } from './radvd.ts';
import { quote } from './shell.ts';

function firstAddress(network: string): string {
  const next = hostOf(network).replace(/[\da-f]*$/, (last) =>
    familyOf(network) === 'inet' ? String(Number(last) + 1) : (Number.parseInt(last || '0', 16) + 1).toString(16),
  );
  return `${next}/${lengthOf(network)}`;
}

/** Those that it is given, and those that its servers answer from. */
function addressesOf(peer: Peer, linkLocal: string | undefined, servesNames: boolean): string[] {
  const { dhcp4, dhcp6, ra } = peer;
  const all = [...(peer.addresses ?? [])];
  const isOn = (network: string) =>
    all.some((own) => familyOf(own) === familyOf(network) && contains(network, hostOf(own)));
  if (dhcp4 && !isOn(poolOf(dhcp4.lease[0]))) {
    const pool = poolOf(dhcp4.lease[0]);
    const router = dhcp4.router?.find((each) => contains(pool, each));
    all.push(router ? `${router}/${lengthOf(pool)}` : firstAddress(pool));
  }
  const served = [...prefixesOf(peer).map(({ prefix }) => prefix), ...(dhcp6?.lease ? [`${dhcp6.lease}/64`] : [])];
  for (const network of served.map(networkOf)) if (!isOn(network)) all.push(firstAddress(network));
  if (linkLocal && !isOn('fe80::/10')) all.push(`${linkLocal}/64`);
  const announced = servesNames ? [dhcp4, dhcp6, ra].flatMap((server) => server?.dns ?? []) : [];
  return [...all, ...new Set(announced.filter((server) => !all.some((own) => hostOf(own) === server)))];
}

const CAPABILITIES = '+net_admin,+net_raw,+net_broadcast,+net_bind_service';

const AS_NETWORKD = `setpriv --reuid systemd-network --regid systemd-network --init-groups --inh-caps ${CAPABILITIES} --ambient-caps ${CAPABILITIES}`;

/** A networkd that finds /sys read-only does not wait for udev. */
const startingNetworkd = (peer: Peer) => [
  'mount -t tmpfs -o mode=755 tmpfs /etc/systemd/network',
  // The machine's own settings of networkd are not the peer's.
  '[[ ! -d /etc/systemd/networkd.conf.d ]] || mount -t tmpfs tmpfs /etc/systemd/networkd.conf.d',
  '[[ ! -f /etc/systemd/networkd.conf ]] || mount --bind /dev/null /etc/systemd/networkd.conf',
  ...writing(peer.files ?? new Map()),
  'mount -t tmpfs -o mode=755 tmpfs /var/lib/systemd',
  'install -d -o systemd-network -g systemd-network /run/systemd/netif /var/lib/systemd/network',
  // networkd adds a link-local address of its own. With another label, the kernel does not send from it.
  'ip addrlabel add prefix fe80::ff:fe00:100/120 label 99',
  `SYSTEMD_LOG_TARGET=console ${AS_NETWORKD} /lib/systemd/systemd-networkd &>/run/networkd.log &`,
  // Where there is this unit, a DHCP server waits for it.
  'if [[ -e /lib/systemd/system/systemd-networkd-persistent-storage.service ]]; then',
  '  until [[ -e /run/systemd/netif/state ]]; do kill -0 $! || { cat /run/networkd.log; exit 1; }; sleep 0.2; done',
  `  ${AS_NETWORKD} networkctl persistent-storage yes`,
  'fi',
];

function startingServers(link: string, peer: Peer): string[] {
  const segments = linksOf(link, peer);
  const delegates = segments.some((each) => each.peer.dhcp6?.prefix);
  const dnsmasq = dnsmasqLines(peer, segments, !delegates);
  const radvd = segments.flatMap((each) => radvdLines(each.link, each.peer));
  const runDnsmasq = [
    writingLines('/run/dnsmasq.conf', dnsmasq),
    'dnsmasq --conf-file=/run/dnsmasq.conf --test',
    ': >/run/dnsmasq.log',
    'dnsmasq --conf-file=/run/dnsmasq.conf --keep-in-foreground &>>/run/dnsmasq.log &',
    'until [[ $(</run/dnsmasq.log) == *started* ]]; do kill -0 $! || { cat /run/dnsmasq.log; exit 1; }; sleep 0.2; done',
  ];
  const runRadvd = [
    writingLines('/run/radvd.conf', radvd),
    `${programOf('servers', '/usr/sbin/radvd')} -C /run/radvd.conf -p /run/radvd.pid -m logfile -l /run/radvd.log || { cat /run/radvd.log; exit 1; }`,
  ];
  return [
    ...(dnsmasq.length > 0 ? runDnsmasq : []),
    ...(delegates ? startingKea(segments) : []),
    ...(radvd.length > 0 ? runRadvd : []),
  ];
}

/** The commands that make a bare machine into a peer. Its addresses and servers are on the first of its links. */
export function settingUp(peer: Peer, links: string[], linkLocal: string | undefined): string[] {
  const [first = ''] = links;
  const segments = linksOf(first, peer);
  const mtu = Math.max(...segments.map((each) => each.peer.ra?.mtu ?? 0));
  const commands = [
    'link set dev lo up',
    ...(mtu > 1500 ? [`link set dev ${first} mtu ${mtu}`] : []),
    ...vlansOf(peer).map(({ id, link }) => `link add link ${first} name ${link} type vlan id ${id}`),
    ...segments.flatMap(({ link, peer: own }) => [
      `link set dev ${link} addrgenmode none`,
      ...addressesOf(own, linkLocal, peer.names !== undefined).map(
        (address) => `address add ${address} dev ${link}${familyOf(address) === 'inet6' ? ' nodad' : ''}`,
      ),
    ]),
    ...[...links, ...vlansOf(peer).map(({ link }) => link)].map((link) => `link set dev ${link} up`),
  ];
  const isRouter = segments.some((each) => each.peer.ra);
  return [
    'for file in /proc/sys/net/ipv6/conf/*/accept_ra; do echo 0 >$file; done',
    ...(isRouter ? ['echo 1 >/proc/sys/net/ipv6/conf/all/forwarding'] : []),
    `ip -batch - <<<${quote(commands.join('\n'))}`,
    ...startingServers(first, peer),
    ...(peer.files ? startingNetworkd(peer) : []),
  ];
}
