import type { Json } from '../state/grammar.ts';
import { hasCarrier, isUp, type Link } from '../state/links.ts';
import { linkNamed, type State } from '../state/state.ts';
import type { Wait } from './wait.ts';

/** The driver has changed the carrier, and the kernel has yet to pass that on. */
const carrierInTransit = (link: Link) =>
  isUp(link) &&
  link.flags.includes('LOWER_UP') === link.flags.includes('NO-CARRIER') &&
  !/DORMANT|TESTING/.test(String(link.operstate));

/** A bond looks at its ports on a timer, and may rightly never come up, as when it has too few. */
function bondWait(bond: Link, state: State): Wait[] {
  const ports = state.links.filter(({ master }) => master === bond.ifname);
  const agrees = (port: Link) => (port.port as Json | undefined)?.mii_status === (hasCarrier(port) ? 'UP' : 'DOWN');
  if (ports.every(agrees) && hasCarrier(bond) === ports.some(hasCarrier)) return [];
  const timers = [bond.miimon, bond.updelay, bond.downdelay, bond.arp_interval].map((ms) => Number(ms ?? 0));
  const graceMs = 2 * timers.reduce((sum, ms) => sum + ms) + (bond.mode === '802.3ad' ? 3000 : 500);
  return [{ link: bond.ifname, text: 'the bond has not caught up with its ports', graceMs }];
}

/** What the kernel will still do by itself, and networkd may then act on. */
export function kernelWaits(state: State): Wait[] {
  const tentative = state.addresses.filter((address) => {
    const link = address.tentative && !address.dadfailed && linkNamed(state, address.dev);
    return link && hasCarrier(link);
  });
  return [
    ...tentative.map(({ address, dev }) => ({ link: String(dev), text: `${address} is still tentative` })),
    ...state.links.flatMap((link): Wait[] => {
      const portState = String((link.port as Json | undefined)?.state);
      if (carrierInTransit(link)) return [{ link: link.ifname, text: 'its carrier is changing' }];
      if (/^(listening|learning)$/.test(portState))
        return [{ link: link.ifname, text: `its bridge port is still ${portState}` }];
      return link.kind === 'bond' && isUp(link) ? bondWait(link, state) : [];
    }),
  ];
}
