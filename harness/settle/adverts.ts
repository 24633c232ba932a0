import type { Cable } from '../machine/site.ts';
import { advertsIn } from '../peers/dnsmasq.ts';
import { hasCarrier } from '../state/links.ts';
import type { Wait } from './wait.ts';
import type { Topology } from './waits.ts';

/**
 * A link that ignores router advertisements proves that only by ignoring one. So where there is a router, each
 * settling lasts until it has advertised, whether or not the machine asked.
 */
export class Adverts {
  /** Advertisements that the machine had heard on each cable when it last settled. */
  readonly #heardBefore = new Map<Cable, number>();
  /** Those that dnsmasq had sent when we last prompted it, in this settling. */
  readonly #prompted = new Map<Cable, number>();

  #heard(cable: Cable, topology: Topology): number {
    const listeners = topology.endpoints.filter(({ peer, segments }) => !peer && segments.includes(cable.nic.name));
    return listeners.reduce((sum, { activity }) => sum + activity.advertsHeard, 0);
  }

  /** To be asked once nothing else is left to wait for. `commands` prompt the routers that have been silent. */
  owed(topology: Topology): { waits: Wait[]; commands: string[] } {
    const commands: string[] = [];
    const silent = topology.cables.filter((cable) => {
      if (!cable.site || !cable.peer?.ra || !topology.isLive(cable)) return false;
      const sent = advertsIn(cable.site.dnsmasqLog);
      if (this.#prompted.has(cable)) return this.#prompted.get(cable) === sent;
      if (this.#heard(cable, topology) > (this.#heardBefore.get(cable) ?? 0)) return false;
      // dnsmasq advertises as it starts, and otherwise at long and random intervals.
      commands.push(`end dnsmasq.${cable.site.id}`, `start_dnsmasq ${cable.site.id}`);
      this.#prompted.set(cable, sent);
      return true;
    });
    const routers = topology.endpoints.filter(
      (own) =>
        own.activity.serving.has('ra') &&
        own.activity.advertsSent === 0 &&
        hasCarrier(own.link) &&
        topology.neighboursOf(own).length > 0,
    );
    const waits = [
      ...silent.map(({ nic }) => ({ link: nic.name, text: 'its peer has sent no router advertisement' })),
      ...routers.map(({ link, peer }) => ({ link: link.ifname, peer, text: 'it has sent no router advertisement' })),
    ];
    return { waits, commands };
  }

  settled(topology: Topology): void {
    this.#prompted.clear();
    for (const cable of topology.cables) this.#heardBefore.set(cable, this.#heard(cable, topology));
  }

  /** A new networkd counts from nothing. */
  forget(): void {
    this.#heardBefore.clear();
  }
}
