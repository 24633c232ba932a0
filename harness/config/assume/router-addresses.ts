import ipaddr from 'ipaddr.js';
import type { Json } from '../../kernel/grammar.ts';
import * as v from '../../kernel/values.ts';
import { firstHost } from '../../network/peers/addresses.ts';
import type { Device } from '../describe/description.ts';
import type { Links } from './server-ports.ts';
import { prefixesOf } from './servers.ts';

const partsOf = (address: string) => ipaddr.IPv6.parse(v.hostOf(address)).parts;

/** The address that a token makes of a prefix. */
export const addressWithToken = (prefix: string, token: string): string =>
  new ipaddr.IPv6([...partsOf(prefix).slice(0, 4), ...partsOf(token).slice(4)]).toString();

const claimedIn = (prefix: string, link: Device): string[] => [
  ...prefixesOf(link).map(v.hostOf),
  ...(link.tokens ?? []).flatMap(({ value }) =>
    ipaddr.IPv6.isValid(value) ? v.address(addressWithToken(prefix, value)) : [],
  ),
];

/** A router takes the first address of its prefix. Where the machine wants that one, the router gets another. */
export function moveRoutersAside(links: Links, plannedLinks: Device[]): void {
  const peers = Object.values(links).flatMap((link) => (link?.peer ? [link.peer as Json] : []));
  for (const segment of peers.flatMap((peer) => [peer, ...Object.values((peer.vlans ?? {}) as Record<string, Json>)])) {
    const prefix = v.cidrOf(String(Object(segment.ra).prefix));
    if (!prefix || v.familyOf(prefix) !== 'inet6') continue;
    const free = firstHost(prefix, ...plannedLinks.flatMap((link) => claimedIn(prefix, link)));
    if (free !== firstHost(prefix))
      segment.addresses = [...((segment.addresses ?? []) as string[]), `${free}/${v.lengthOf(prefix)}`];
  }
}
