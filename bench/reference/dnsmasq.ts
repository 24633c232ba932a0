import { hostOf, lengthOf, networkOf } from '../../harness/kernel/values.ts';
import type { Peer } from '../../harness/scenario/scenario.ts';

export const leaseSeconds = ({ time = 3_600_000 }: { time?: number | undefined }): number => Math.round(time / 1000);

/** The network from which a lease is served. */
export const poolOf = (lease: string): string => networkOf(lengthOf(lease) > 30 ? `${hostOf(lease)}/24` : lease);

const maskOf = (prefix: string) => hostOf(networkOf(`255.255.255.255/${lengthOf(prefix)}`));

function dhcp4(link: string, spec: NonNullable<Peer['dhcp4']>): string[] {
  const { lease, router = [], dns = [], ntp, domain, hostname, mtu, routes, options } = spec;
  const classless = routes?.flatMap(({ to, via }) => [to, via]);
  const values = { 1: maskOf(lease[0]), 3: router, 6: dns, 12: hostname, 15: domain, 26: mtu, 42: ntp, 121: classless };
  return [
    ...lease.map((each) => `dhcp-range=${hostOf(each)},${hostOf(each)},${maskOf(poolOf(each))},${leaseSeconds(spec)}`),
    ...Object.entries({ ...values, ...options }).flatMap(([name, value]) => {
      const option = /^\d+$/.test(name) ? name : `option:${name}`;
      return value === undefined ? [] : [`dhcp-option=${[`tag:${link}`, option, value].flat().join()}`];
    }),
  ];
}

function dhcp6(link: string, spec: NonNullable<Peer['dhcp6']>): string[] {
  const bracketed = (addresses: string[] | undefined) => addresses?.map((address) => `[${address}]`);
  const values = { 23: bracketed(spec.dns) ?? [], 24: spec.domains, 56: bracketed(spec.ntp), ...spec.options };
  return [
    spec.lease ? `dhcp-range=${spec.lease},${spec.lease},64,${leaseSeconds(spec)}` : 'dhcp-range=::,static',
    ...Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [`dhcp-option=${[`tag:${link}`, `option6:${name}`, value].flat().join()}`],
    ),
  ];
}

/** dnsmasq's configuration for DHCP and names, or nothing if the peer needs no dnsmasq. */
export function dnsmasqLines({ names }: Peer, segments: { link: string; peer: Peer }[], withDhcp6: boolean): string[] {
  const services = [
    ...segments.flatMap(({ link, peer }) => [
      ...(peer.dhcp4 ? dhcp4(link, peer.dhcp4) : []),
      ...(peer.dhcp6 && withDhcp6 ? dhcp6(link, peer.dhcp6) : []),
    ]),
    ...Object.entries(names ?? {}).flatMap(([name, addresses]) =>
      addresses.map((address) => `host-record=${name},${address}`),
    ),
  ];
  if (services.length === 0 && !names) return [];
  return [
    names ? 'local=/#/' : 'port=0',
    ...['no-resolv', 'no-hosts', 'no-ping', 'dhcp-authoritative', 'log-dhcp', 'log-facility=-', 'user=root'],
    ...['dhcp-duid=32473,00:01', 'dhcp-leasefile=/run/leases'],
    ...services,
  ];
}
