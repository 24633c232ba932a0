import ipaddr from 'ipaddr.js';
import type { Peer } from '../scenario/scenario.ts';
import * as v from '../state/values.ts';

export const usesDnsmasq = (peer: Peer | undefined): boolean => Boolean(peer?.dhcp4 ?? peer?.dhcp6 ?? peer?.ra);

const seconds = (ms: number) => Math.round(ms / 1000);

const leaseTime = (ms = 3_600_000) => seconds(ms);

/** The first address of a network that is not `taken`. */
export function firstHost(prefix: string, taken?: string): string {
  const bytes = ipaddr.parse(v.hostOf(v.networkOf(prefix))).toByteArray();
  const host = (offset: number) =>
    v.address(ipaddr.fromByteArray(bytes.with(-1, (bytes.at(-1) ?? 0) + offset)).toString());
  return host(1) === taken ? host(2) : host(1);
}

const dhcp6Prefix = ({ dhcp6, ra }: Peer): string | undefined => {
  const lease = dhcp6?.lease;
  return lease && (ra?.prefix?.find((prefix) => v.contains(prefix, lease)) ?? v.networkOf(`${lease}/64`));
};

/** The peer's own addresses, and those without which dnsmasq would not serve. Its link-local one is fe80::1. */
export function addressesOf(peer: Peer | undefined): string[] {
  if (!peer) return [];
  const own = [...(peer.addresses ?? [])];
  const lacks = (prefix: string) => !own.some((address) => v.contains(prefix, address));
  if (lacks('fe80::/10')) own.push('fe80::1/64');
  if (peer.dhcp4 && lacks('0.0.0.0/0')) {
    const { lease, router = [] } = peer.dhcp4;
    const around = `${v.hostOf(lease)}/${Math.min(v.lengthOf(lease), 24)}`;
    const length = v.lengthOf(lease) > 30 ? 24 : v.lengthOf(lease);
    own.push(`${router[0] ?? firstHost(v.lengthOf(lease) > 30 ? around : lease, v.hostOf(lease))}/${length}`);
  }
  for (const prefix of [...(peer.ra?.prefix ?? []), dhcp6Prefix(peer)]) {
    if (prefix && lacks(prefix)) own.push(`${firstHost(prefix, peer.dhcp6?.lease)}/${v.lengthOf(prefix)}`);
  }
  return own;
}

const option = (name: string | number, values: unknown[] | undefined) =>
  values?.some((value) => value !== undefined) ? [`dhcp-option=${name},${values.join(',')}`] : [];

const bracketed = (addresses?: string[]) => addresses?.map((address) => `[${address}]`);

function dhcp4Lines(link: string, spec: NonNullable<Peer['dhcp4']>): string[] {
  const lease = v.hostOf(spec.lease);
  const mask = (length: number) => ipaddr.IPv4.subnetMaskFromPrefixLength(length).toString();
  const raw = Object.entries(spec.options ?? {});
  return [
    // This lets the lease lie outside the peer's own network. The mask that the client gets is option 1.
    `shared-network=${link},${lease}`,
    `dhcp-range=${lease},${lease},${mask(Math.min(v.lengthOf(spec.lease), 24))},${leaseTime(spec.time)}`,
    ...option(1, [mask(v.lengthOf(spec.lease))]),
    // An option with no value keeps dnsmasq from sending its own.
    'dhcp-option=28',
    ...(spec.router?.length ? option(3, spec.router) : spec.options?.['3'] ? [] : ['dhcp-option=3']),
    ...option(6, spec.dns),
    ...option(12, [spec.hostname]),
    ...option(15, [spec.domain]),
    ...option(26, [spec.mtu]),
    ...option(42, spec.ntp),
    ...option(
      121,
      spec.routes?.flatMap(({ to, via }) => [to, via]),
    ),
    ...raw.map(([name, value]) => `dhcp-option-force=${/^\d+$/.test(name) ? name : `option:${name}`},${value}`),
  ];
}

function ipv6Lines(link: string, peer: Peer): string[] {
  const { ra, dhcp6 } = peer;
  const [leased, time] = [dhcp6Prefix(peer), leaseTime(dhcp6?.time)];
  const autonomous = ra?.autonomous ?? true;
  const slaac = leased && ra?.prefix?.includes(leased) && autonomous ? 'slaac,' : '';
  const mode = autonomous ? (dhcp6 ? 'ra-stateless' : 'ra-only') : 'static';
  const others = (ra?.prefix ?? []).filter((prefix) => prefix !== leased);
  const parameters = [link, ra?.mtu ? `mtu:${ra.mtu}` : 'mtu:off', ra?.preference !== 'medium' && ra?.preference, 600];
  return [
    ...(leased ? [`dhcp-range=${dhcp6?.lease},${dhcp6?.lease},${slaac}${v.lengthOf(leased)},${time}`] : []),
    ...others.map((prefix) => `dhcp-range=${v.hostOf(prefix)},${mode},${v.lengthOf(prefix)},${time}`),
    ...(dhcp6 && !leased && !ra ? ['dhcp-range=::,static'] : []),
    ...(ra
      ? ['enable-ra', `ra-param=${parameters.filter(Boolean).join(',')},${seconds(ra.lifetime ?? 1_800_000)}`]
      : []),
    ...option('tag:!dhcpv6,option6:dns-server', bracketed(ra?.dns)),
    ...option('tag:!dhcpv6,option6:domain-search', ra?.domains),
    ...option('tag:dhcpv6,option6:dns-server', bracketed(dhcp6?.dns)),
    ...option('tag:dhcpv6,option6:sntp-server', bracketed(dhcp6?.ntp)),
    ...option('tag:dhcpv6,option6:ntp-server', bracketed(dhcp6?.ntp)),
    ...option('tag:dhcpv6,option6:domain-search', dhcp6?.domains),
    ...Object.entries(dhcp6?.options ?? {}).map(([name, value]) => `dhcp-option-force=option6:${name},${value}`),
  ];
}

export function dnsmasqConfig(link: string, peer: Peer, folder: string): string {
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
  return `${[...lines, ...(peer.dhcp4 ? dhcp4Lines(link, peer.dhcp4) : []), ...ipv6Lines(link, peer)].join('\n')}\n`;
}

export const advertsIn = (log: string[]): number => log.filter((line) => line.includes('RTR-ADVERT(')).length;

/** What the client said in the last exchange that ended with a lease. dnsmasq starts each line with the exchange's id. */
export function readClient(log: string[], leases: string): Record<string, string> | undefined {
  const id = log.map((line) => /(\d+) DHCPACK\(/.exec(line)?.[1]).findLast(Boolean);
  if (!id) return undefined;
  const exchange = log.filter((line) => line.includes(` ${id} `)).join('\n');
  const said = (label: string) => new RegExp(` ${id} ${label}: (.*)`).exec(exchange)?.[1];
  const values = {
    hostname: said('client provides name'),
    'vendor-class': said('vendor class'),
    'user-class': said('user class'),
    'client-id': /^\d+ \S+ [\d.]+ \S+ ([\da-f:]+)$/m.exec(leases)?.[1],
    broadcast: String(exchange.includes(' broadcast response')),
  };
  return Object.fromEntries(Object.entries(values).filter((pair): pair is [string, string] => pair[1] !== undefined));
}
