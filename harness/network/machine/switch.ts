import { RUN } from '../../support/host/paths.ts';
import { quote } from '../../support/text.ts';
import type { Port, Switch } from '../settle/topology.ts';

const FIRST_INDEX = 3000;

export const batch = (lines: string[]): string => `ip -batch - <<<${quote(lines.join('\n'))}`;

/** Lines for `ip -batch` that make a link a port which passes on every frame, LACP's too. */
export const portLines = (port: string, bridge: string, learning: 'on' | 'off'): string[] => [
  `link set dev ${port} mtu 65535 addrgenmode none master ${bridge}`,
  `link set dev ${port} type bridge_slave learning ${learning} group_fwd_mask 0xfffd`,
];

/** Lines for `ip -batch` that make a bridge which sends nothing of its own. */
export const bridgeLines = (name: string, index: number): string[] => [
  `link add name ${name} index ${index} type bridge mcast_snooping 0`,
  `link set dev ${name} addrgenmode none`,
  `link set dev ${name} up`,
];

/** The switches of a sandbox. Each method gives lines for `ip -batch` in their namespace. */
export class Switches {
  readonly #byWire = new Map<string, Switch>();
  #index = FIRST_INDEX;

  /** Makes the wire's switch if it is new. */
  of(wire: string): { hub: Switch; lines: string[] } {
    const known = this.#byWire.get(wire);
    if (known) return { hub: known, lines: [] };
    const index = this.#index++;
    const hub = { bridge: `switch${index}`, nics: 0, ports: [] };
    this.#byWire.set(wire, hub);
    return { hub, lines: bridgeLines(hub.bridge, index) };
  }

  /** Gives another machine a link on a wire. */
  join(wire: string, netns: string, link: string, mac: string): { port: Port; lines: string[] } {
    const { hub, lines } = this.of(wire);
    const [index, farIndex] = [this.#index++, this.#index++];
    const port = `port${index}`;
    const place = [...hub.ports, undefined].indexOf(undefined);
    hub.ports[place] = port;
    const far = `name ${link} index ${farIndex} address ${mac} netns ${RUN}/${netns}/ns`;
    const made = `link add name ${port} index ${index} type veth peer ${far}`;
    const cord = { end: port, lines: [made, ...portLines(port, hub.bridge, 'on'), `link set dev ${port} up`] };
    return { port: { link, mac, place, cord }, lines: [...lines, ...cord.lines] };
  }
}

/** A wire with only two ends is one cable, so its other machine loses the carrier when that is pulled. */
export function partnerOn({ nics, ports }: Switch): string[] {
  const others = ports.filter((port) => port !== undefined);
  return nics === 1 && others.length === 1 ? others : [];
}
