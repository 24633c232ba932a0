import type { Peer } from './scenario.ts';

/** What a peer has on one VLAN, and the link that it has it on. */
export interface PeerVlan {
  id: string;
  link: string;
  peer: Peer;
}

export const vlansOf = (peer: Peer | undefined): PeerVlan[] =>
  Object.entries(peer?.vlans ?? {}).map(([id, own]) => ({ id, link: `tagged${id}`, peer: own }));

/** A peer, and what it is on each of its VLANs. */
export const segmentsOf = (peer: Peer): Peer[] => [peer, ...vlansOf(peer).map((vlan) => vlan.peer)];

/** The same, each with the link that it is on. */
export const linksOf = (link: string, peer: Peer): { link: string; peer: Peer }[] => [{ link, peer }, ...vlansOf(peer)];
