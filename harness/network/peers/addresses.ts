import ipaddr from 'ipaddr.js';
import * as v from '../../kernel/values.ts';
import { allPeers, machineFiles, type Peer, type Scenario } from '../../scenario/scenario.ts';
import { isOff } from '../../scenario/systemd/parsers.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';

/** The first address of a network that is not `taken`. */
export function firstHost(prefix: string, ...taken: (string | undefined)[]): string {
  const bytes = ipaddr.parse(v.hostOf(v.networkOf(prefix))).toByteArray();
  const host = (offset: number) =>
    v.address(ipaddr.fromByteArray(bytes.with(-1, (bytes.at(-1) ?? 0) + offset)).toString());
  let offset = 1;
  while (taken.includes(host(offset))) offset++;
  return host(offset);
}

const advertisedBy = ({ ra }: Peer): string[] => [
  ...(ra?.prefix ?? []),
  ...(ra?.prefixes ?? []).map(({ prefix }) => prefix),
];

export const dhcp6Prefix = (peer: Peer): string | undefined => {
  const lease = peer.dhcp6?.lease;
  return lease && (advertisedBy(peer).find((prefix) => v.contains(prefix, lease)) ?? v.networkOf(`${lease}/64`));
};

const advertises = ({ ra, files = new Map() }: Peer) =>
  ra !== undefined ||
  allSettings(files).some(({ key, value }) => /^IPv6(SendRA|PrefixDelegation)$/.test(key) && !isOff(value));

/** Whether the machine may bridge a peer that is a router to other peers. */
export const hasSharedRouter = (scenario: Scenario): boolean =>
  allPeers(scenario).some(([, peer]) => advertises(peer)) &&
  allSettings(machineFiles(scenario)).some(({ section, key }) => section === 'Network' && key === 'Bridge');

/**
 * The peer's own addresses, and those without which dnsmasq would not serve. Its link-local one is fe80::1. A networkd
 * leaves that to a router that it may share a bridge with, since it would take no route through an address of its own.
 */
export function addressesOf(peer: Peer | undefined, sharedRouter = false): string[] {
  if (!peer) return [];
  const own = [...(peer.addresses ?? [])];
  const lacks = (prefix: string) => !own.some((address) => v.contains(prefix, address));
  const yields = sharedRouter && peer.files && !advertises(peer);
  if (lacks('fe80::/10') && !yields) own.push('fe80::1/64');
  if (peer.dhcp4 && lacks('0.0.0.0/0')) {
    const { lease: leases, router = [] } = peer.dhcp4;
    const [lease] = leases;
    const around = `${v.hostOf(lease)}/${Math.min(v.lengthOf(lease), 24)}`;
    const length = v.lengthOf(lease) > 30 ? 24 : v.lengthOf(lease);
    own.push(`${router[0] ?? firstHost(v.lengthOf(lease) > 30 ? around : lease, ...leases.map(v.hostOf))}/${length}`);
  }
  for (const prefix of [...advertisedBy(peer), dhcp6Prefix(peer)]) {
    if (prefix && lacks(prefix)) own.push(`${firstHost(prefix, peer.dhcp6?.lease)}/${v.lengthOf(prefix)}`);
  }
  return own;
}
