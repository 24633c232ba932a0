import type { Json } from '../../kernel/grammar.ts';
import { hasCarrier, isUp, type Link } from '../../kernel/links.ts';
import { linkNamed, type State } from '../../kernel/state.ts';
import type { Snapshot } from './observer.ts';

/** Something that the kernel will still do by itself. Its clock cannot be moved, so this is really waited for. */
export interface KernelWait {
  text: string;
  link: string;
  /** Set if the link is a peer's: the machine's link that leads there. */
  peer?: string | undefined;
  /** Nothing tells when this is over. So long after the last change, it is taken to be. */
  graceMs?: number;
}

/** The driver has changed the carrier, and the kernel has yet to pass that on. */
const carrierInTransit = (link: Link) =>
  isUp(link) &&
  link.flags.includes('LOWER_UP') === link.flags.includes('NO-CARRIER') &&
  !/DORMANT|TESTING/.test(String(link.operstate));

/** A bond looks at its ports on a timer, and may rightly never come up, as when it has too few. */
function bondWait(bond: Link, state: State): KernelWait[] {
  const ports = state.links.filter(({ master }) => master === bond.ifname);
  const agrees = (port: Link) => (port.port as Json | undefined)?.mii_status === (hasCarrier(port) ? 'UP' : 'DOWN');
  // A bond that talks to its neighbour trusts a new port at first, and may think better of it.
  const talks = ports.some(hasCarrier) && (Number(bond.arp_interval) > 0 || bond.mode === '802.3ad');
  if (!talks && ports.every(agrees) && hasCarrier(bond) === ports.some(hasCarrier)) return [];
  const timers = [bond.miimon, bond.updelay, bond.downdelay].map((ms) => Number(ms ?? 0));
  const graceMs =
    2 * timers.reduce((sum, ms) => sum + ms) +
    5 * Number(bond.arp_interval ?? 0) +
    (bond.mode === '802.3ad' ? 3000 : 500);
  return [{ link: bond.ifname, text: 'the bond has not caught up with its ports', graceMs }];
}

function waitsIn(state: State): KernelWait[] {
  const tentative = state.addresses.filter((address) => {
    const link = address.tentative && !address.dadfailed && linkNamed(state, address.dev);
    return link && hasCarrier(link);
  });
  return [
    ...tentative.map(({ address, dev }) => ({ link: String(dev), text: `${address} is still tentative` })),
    ...state.links.flatMap((link): KernelWait[] => {
      const portState = String((link.port as Json | undefined)?.state);
      if (carrierInTransit(link)) return [{ link: link.ifname, text: 'its carrier is changing' }];
      if (/^(listening|learning)$/.test(portState))
        return [{ link: link.ifname, text: `its bridge port is still ${portState}` }];
      // Until this is over, the bridge forgets addresses sooner, and shows that as its ageing time.
      if (link.topology_change && isUp(link))
        return [{ link: link.ifname, text: 'its spanning tree is still changing' }];
      return link.kind === 'bond' && isUp(link) ? bondWait(link, state) : [];
    }),
  ];
}

export const kernelWaits = ({ state, peers }: Snapshot): KernelWait[] => [
  ...waitsIn(state),
  ...Object.entries(peers).flatMap(([peer, theirs]) => waitsIn(theirs).map((wait) => ({ ...wait, peer }))),
];
