import type { Cable, Site } from '../machine/site.ts';
import { hasCarrier, type Link } from '../state/links.ts';
import type { State } from '../state/state.ts';
import type { Protocol } from './activity.ts';
import { kernelWaits } from './kernel-waits.ts';
import { type Endpoint, networkdWaits } from './networkd-waits.ts';
import type { Snapshot } from './observer.ts';
import { segmentsOf } from './segments.ts';
import type { Shortcuts } from './shortcuts.ts';
import type { Wait } from './wait.ts';

/** A snapshot, seen as links that hear one another. */
export class Topology {
  readonly endpoints: Endpoint[] = [];
  readonly #places: { site: Site; state: State; peer?: string }[];

  constructor(
    readonly snapshot: Snapshot,
    main: Site,
    readonly cables: Cable[],
  ) {
    this.#places = [{ site: main, state: snapshot.state }];
    for (const { nic, site } of cables) {
      const state = snapshot.peers[nic.name];
      if (site && state) this.#places.push({ site, state, peer: nic.name });
    }
    for (const { site, state, peer } of this.#places) {
      const cableOf = (link: Link) =>
        peer
          ? link.ifname === peer
            ? peer
            : undefined
          : cables.find(({ ifindex }) => ifindex === link.ifindex)?.nic.name;
      for (const link of state.links) {
        const [status, activity] = [state.networkd[link.ifname], site.activities?.of(link.ifname)];
        if (status && activity)
          this.endpoints.push({ link, status, activity, peer, segments: segmentsOf(link, state, cableOf) });
      }
    }
  }

  /** Whether frames get from one end of the cable to the other. */
  isLive(cable: Cable): boolean {
    return (
      cable.carrier && this.snapshot.state.links.some((link) => link.ifindex === cable.ifindex && hasCarrier(link))
    );
  }

  neighboursOf(own: Endpoint): Endpoint[] {
    return this.endpoints.filter(
      (other) =>
        other !== own && hasCarrier(other.link) && other.segments.some((segment) => own.segments.includes(segment)),
    );
  }

  #offered(own: Endpoint, protocol: Protocol): boolean {
    const byDnsmasq = this.cables.some(
      (cable) => !own.peer && cable.peer?.[protocol] && own.segments.includes(cable.nic.name) && this.isLive(cable),
    );
    return byDnsmasq || this.neighboursOf(own).some((other) => other.activity.serving.has(protocol));
  }

  /** Every reason not to judge yet, supposing that the daemons are asleep. */
  waits(shortcuts: Shortcuts): Wait[] {
    const ofPlaces = this.#places.flatMap(({ site, state, peer }): Wait[] => [
      ...kernelWaits(state).map((wait) => ({ ...wait, peer })),
      ...(site.activities && !site.activities.enumerated ? [{ text: 'networkd is still starting', peer }] : []),
      ...(site.activities?.calls.size ? [{ text: 'networkd waits for hostnamed or timedated', peer }] : []),
    ]);
    const ofLinks = this.endpoints.flatMap((endpoint) =>
      networkdWaits(endpoint, (protocol) => this.#offered(endpoint, protocol), shortcuts).map((wait) => ({
        ...wait,
        peer: endpoint.peer,
      })),
    );
    return [...ofPlaces, ...ofLinks];
  }
}
