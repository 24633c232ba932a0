import ipaddr from 'ipaddr.js';
import type { Peer } from '../scenario/scenario.ts';
import * as v from '../state/values.ts';

/** The first address of a network that is not `taken`. */
export function firstHost(prefix: string, taken?: string): string {
  const bytes = ipaddr.parse(v.hostOf(v.networkOf(prefix))).toByteArray();
  const host = (offset: number) =>
    v.address(ipaddr.fromByteArray(bytes.with(-1, (bytes.at(-1) ?? 0) + offset)).toString());
  return host(1) === taken ? host(2) : host(1);
}

export const dhcp6Prefix = ({ dhcp6, ra }: Peer): string | undefined => {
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
