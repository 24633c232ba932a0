import { field } from '../../kernel/grammar.ts';
import { linkNamed, type State } from '../../kernel/state.ts';
import { familyOf } from '../../kernel/values.ts';
import { askDaemons } from '../../network/machine/ask-daemons.ts';
import type { Machine } from '../../network/machine/machine.ts';
import type { Settled } from '../../network/settle/settle.ts';
import { Exchange } from '../../network/traffic/exchange.ts';
import { lookUpRoutes } from '../../network/traffic/lookups.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { unique } from '../../support/text.ts';
import { Hosts, isTunnel, type Wire } from './hosts.ts';
import { isIn } from './prefixes.ts';
import { Routing, type Way } from './routing.ts';
import { exitOf, macOf, type Surroundings } from './surroundings.ts';
import { findWires } from './wires.ts';

/** How a host reaches the machine. */
export interface Access {
  host: string;
  /** The machine's, and the link that has it. */
  address: string;
  link: string;
  /** The router that hands its packets over, unless it is a neighbour. */
  gateway: string | undefined;
  /** The cable that they come by, under the name that its NIC started with. */
  wire: Wire;
  /** If the address is leased: what the machine is known by to the server. */
  clientId: string | undefined;
}

/** A settled machine that hosts try to reach. */
export class Visited {
  static async of(machine: Machine, settled: Settled): Promise<Visited> {
    const exchange = await Exchange.open(machine.sandbox);
    if (typeof exchange === 'string') throw new MachineError(`--keep-reachable cannot send packets: ${exchange}`);
    const [{ state }, { channel, wiring }] = [settled, machine];
    const [routing, { details }] = [new Routing(state), await askDaemons(machine, state)];
    const around = { state, channel, routing, hosts: new Hosts(exchange, wiring, state, routing), devices: [] };
    await findWires({ ...around, details, report() {}, skip() {}, cover() {}, some: (items) => items });
    return new Visited(machine, settled, around);
  }

  private constructor(
    readonly machine: Machine,
    readonly settled: Settled,
    readonly around: Pick<Surroundings, 'state' | 'routing' | 'hosts'>,
  ) {}

  /** A cable's first name, and the one that its link has now. */
  get #names(): [first: string, now: string][] {
    const nameAt = (index: number) => this.around.state.links.find(({ ifindex }) => ifindex === index)?.ifname;
    return [...this.machine.wiring.cables].map(([name, { ifindex }]) => [name, nameAt(ifindex) ?? name]);
  }

  async #wayTo(host: string, from?: string, link?: string) {
    const vrf = link && this.around.routing.vrfOf(link);
    const question = [host, ...(from ? ['from', from] : []), ...(vrf ? ['vrf', vrf] : [])];
    return (await lookUpRoutes(this.machine.channel, [question]))[0];
  }

  /** Why a host no longer gets an answer as it did, if it does not. */
  async whyCutOff({ host, address, link, gateway, wire: first, clientId }: Access): Promise<string | undefined> {
    const { hosts, routing } = this.around;
    const wire = { ...first, nic: this.#names.find(([name]) => name === first.nic)?.[1] ?? first.nic };
    const own = routing.addresses.find((each) => each.address === address);
    if (!own) return `the machine no longer has ${address}`;
    const idNow = this.settled.clients[first.nic]?.['client-id'];
    // A DHCPv6 client's id is made of its link's name.
    const isOther = own.subnet.length === 128 ? own.link !== link : clientId && idNow && idNow !== clientId;
    if (own.isLearnt && isOther)
      return `${own.link} asks for a lease under another client id, so a server with a pool gives it another address`;
    if (!hosts.hasCable(wire.nic)) return `its packets come by ${wire.nic}, which is down`;
    const mac = await hosts.resolve(wire, gateway ?? host, address, macOf(this.around, own.link));
    if (!mac) return `nothing on ${wire.nic} answers when ${gateway ?? host} asks for ${address}`;
    const way = await this.#wayTo(host, address, own.link);
    if (!way) return `the machine has no route back to ${host}`;
    if (
      gateway &&
      !way.via &&
      !isTunnel(linkNamed(this.around.state, way.dev) ?? { ifindex: 0, ifname: '', flags: [] })
    )
      return `the machine takes ${host} for a neighbour on ${way.dev}, but it is beyond ${gateway}`;
    const answer = await hosts.connect(wire, mac, host, address);
    if (!answer) return 'its packets get no answer';
    return hosts.isSame(wire, answer.wire) ? undefined : `the answers now leave by ${exitOf(this.around, answer)}`;
  }

  /** The way of the answers to a host, if only the new files say that its gateway is there. The sandbox has one wherever they say. */
  async untriedWay({ host, address }: Access, before: State): Promise<Way | undefined> {
    const { ways, addresses } = this.around.routing;
    const answer = await this.#wayTo(host, address, addresses.find((each) => each.address === address)?.link);
    const through = (all: Way[]) => all.filter(({ via }) => via && answer && via === field(answer, 'via'));
    const isKnown =
      through(new Routing(before).ways)[0] ??
      through(ways).find(({ route }) => /^(dhcp|ra)$/.test(String(route.proto)));
    return isKnown ? undefined : through(ways).find(({ to }) => isIn([to], host));
  }

  /** The address that the machine would itself use towards a host goes first, and then its others. */
  async accessOf(host: string): Promise<Access> {
    const { hosts, routing, state } = this.around;
    const usual = await this.#wayTo(host);
    const all = routing.addresses.filter(({ address }) => familyOf(address) === familyOf(host));
    if (all.some(({ address }) => address === host))
      throw new InputError(`--keep-reachable ${host} is the machine's own address; name the host that talks to it`);
    for (const own of unique([...all.filter(({ address }) => address === usual?.src), ...all])) {
      const way = await this.#wayTo(host, own.address, own.link);
      const exit = linkNamed(state, way?.dev);
      if (exit && isTunnel(exit) && way?.dev === usual?.dev)
        throw new InputError(`--keep-reachable ${host} is inside ${exit.ifname}; name the far end of that tunnel`);
      for (const { nic: now, tags } of (way && hosts.wires.get(String(way.dev))) ?? []) {
        const nic = this.#names.find(([, name]) => name === now)?.[0] ?? now;
        const clientId = own.isLearnt && !host.includes(':') ? this.settled.clients[nic]?.['client-id'] : undefined;
        const access = { host, ...own, gateway: way && field(way, 'via'), wire: { nic, tags }, clientId };
        if (!(await this.whyCutOff(access))) return access;
      }
    }
    throw new InputError(`--keep-reachable ${host} does not reach the machine even before the change`);
  }
}
