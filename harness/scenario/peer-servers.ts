import { asksForKea, asksForRadvd } from './peer-schema.ts';
import { segmentsOf } from './peer-vlans.ts';
import type { Peer } from './scenario.ts';

// Two servers cannot share a port, so each protocol has one server on all of a peer's VLANs.

export const runsKea = (peer: Peer): boolean => segmentsOf(peer).some(asksForKea);

export const runsRadvd = (peer: Peer): boolean =>
  segmentsOf(peer).some(asksForRadvd) && segmentsOf(peer).some(({ ra }) => ra);

/** Whether it needs the image of servers. Those start only on a link that has carrier. */
export const runsFromServers = (peer: Peer): boolean => runsKea(peer) || runsRadvd(peer);

/** One segment of a peer, less what Kea and radvd serve. */
export const leftToDnsmasq = (peer: Peer, segment: Peer): Peer => ({
  ...segment,
  ...(runsKea(peer) && { dhcp6: undefined }),
  ...(runsRadvd(peer) && { ra: undefined }),
});

export const runsDnsmasq = (peer: Peer): boolean =>
  segmentsOf(peer)
    .map((segment) => leftToDnsmasq(peer, segment))
    .some(({ dhcp4, dhcp6, ra }) => dhcp4 || dhcp6 || ra);
