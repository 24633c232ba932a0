import type { Json } from '../../kernel/grammar.ts';
import { hasCarrier, isUp, type Link } from '../../kernel/links.ts';
import { linkNamed, type State } from '../../kernel/state.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { allChecks, allCommands, type Scenario, type Step } from '../../scenario/scenario.ts';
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
    (Number(bond.arp_missed_max ?? 2) + 3) * Number(bond.arp_interval ?? 0) +
    (bond.mode === '802.3ad' ? 3000 : 500);
  return [{ link: bond.ifname, text: 'the bond has not caught up with its ports', graceMs }];
}

/** The kernel lists a route that has expired until it next collects such routes, which it does every 30 s. */
const COLLECTING_MS = 35_000;

function waitsIn(state: State): KernelWait[] {
  const tentative = state.addresses.filter((address) => {
    const link = address.tentative && !address.dadfailed && linkNamed(state, address.dev);
    return link && hasCarrier(link);
  });
  return [
    ...tentative.map(({ address, dev }) => ({ link: String(dev), text: `${address} is still tentative` })),
    ...[...state.routes, ...state.addresses]
      .filter(({ expires, valid_lft }) => Number.parseInt(String(expires ?? valid_lft), 10) <= 0)
      .map(({ dev }) => ({
        link: String(dev),
        text: 'an entry has expired and is still listed',
        graceMs: COLLECTING_MS,
      })),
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

/** The kernel asks three times, a second apart. An entry that is in doubt first waits for 5 s. */
const RESOLVING_MS = 10_000;

/** WireGuard starts a handshake anew after 5 s and up to a third of a second. */
const HANDSHAKE_MS = 5500;

/** A partner in LACP is given three of its periods, and 3 s more before it is forgotten. */
export const lacpTimeoutMs = (fast: boolean): number => 3 * (fast ? 1000 : 30_000) + 3000;

/** After these, another machine may have fallen silent on a link that kept its carrier. */
const SILENCING: Step['kind'][] = ['peer', 'carrier', 'link', 'remove-link', 'delete', 'run'];

/** Nothing tells that a neighbour has fallen silent but that it is not heard for a time. */
function silences({ links }: State, step: Step['kind'] | undefined): KernelWait[] {
  if (!step || !SILENCING.includes(step)) return [];
  return links.filter(isUp).flatMap((link): KernelWait[] => {
    if (Number(link.stp_state) > 0 && Number(link.root_port) > 0) {
      const graceMs = 10 * (Number(link.max_age) + Number(link.hello_time));
      return [{ link: link.ifname, text: 'its spanning tree may have lost its root', graceMs }];
    }
    if (link.mode !== '802.3ad' || step !== 'peer' || !hasCarrier(link)) return [];
    const graceMs = lacpTimeoutMs(link.ad_lacp_rate === 'fast');
    return [{ link: link.ifname, text: 'the bond may have lost its partner', graceMs }];
  });
}

export const listsNeighbours = ({ key, probe }: Check): boolean =>
  key === 'commands' && /\bip( -\S+)* n(eigh\w*)?\b(?! (add|flush))/.test(probe?.command ?? '');

/** These go on all the time on a working machine, so they are waited for only where the scenario looks at them. */
function lookedAt(
  { links, neighbours }: State,
  scenario: Scenario,
  step: Step['kind'] | undefined,
  peer?: string,
): KernelWait[] {
  const checks = allChecks(scenario);
  const isNamed = (address: unknown) =>
    checks.some(
      (check) =>
        check.peer === peer &&
        (listsNeighbours(check) || (check.table === 'neighbours' && check.text.includes(String(address)))),
    );
  const usesTunnels =
    checks.some(({ key, text }) => key === 'reachable' || (key === 'wireguard' && text.includes('handshake'))) ||
    allCommands(scenario).some((command) => /\bping\b|handshake/.test(command));
  return [
    ...neighbours
      .filter(({ incomplete, delay, probe, address }) => (incomplete || delay || probe) && isNamed(address))
      .map(({ address, dev }) => ({ link: String(dev), text: `it is asking for ${address}`, graceMs: RESOLVING_MS })),
    ...links
      .filter((link) => link.kind === 'wireguard' && isUp(link) && usesTunnels && step !== 'wait')
      .map(({ ifname }) => ({ link: ifname, text: 'it may try another handshake', graceMs: HANDSHAKE_MS })),
  ];
}

/** `step` is the kind of the one that came last. */
export function kernelWaits({ state, peers }: Snapshot, scenario: Scenario, step?: Step['kind']): KernelWait[] {
  const of = (each: State, peer?: string) => [
    ...waitsIn(each),
    ...silences(each, step),
    ...lookedAt(each, scenario, step, peer),
  ];
  return [
    ...of(state),
    ...Object.entries(peers).flatMap(([peer, theirs]) => of(theirs, peer).map((wait) => ({ ...wait, peer }))),
  ];
}
