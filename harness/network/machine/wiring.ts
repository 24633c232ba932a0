import type { Sandbox } from '../../sandbox/sandbox.ts';
import { defaultMac } from '../../scenario/load.ts';
import { runsFromServers } from '../../scenario/peer-servers.ts';
import { type Host, type Nic, type Peer, wireOf } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { RUN } from '../../support/host/paths.ts';
import { didYouMean, lookUp } from '../../support/text.ts';
import { type Cable, Netns, type Port, type RemoteHost, type Topology } from '../settle/topology.ts';
import { isCard, writeCard } from './cards.ts';
import { startPeer } from './remote-host.ts';
import { batch, bridgeLines, partnerOn, portLines, Switches } from './switch.ts';

/** The two ends differ in index: only then does the kernel pass on a change of carrier at once. */
const [NEAR_INDEX, FAR_INDEX, SPLICE_INDEX] = [100, 1000, 2000];

const farName = (nic: Nic) => `far${nic.number}`;

/** The line that gives a far end another MAC than its peer's, or a bridge would keep that peer's frames. */
const standAside = (nic: Nic) =>
  `link set dev ${farName(nic)} address ${defaultMac(nic.number, true).replace(/^02/, '06')}`;

/** The links that give the other end of a cable its carrier, where it has a middle. */
const peerSideOf = ({ hub, hasMidpoint, nic }: Cable): string[] =>
  hub ? partnerOn(hub) : hasMidpoint ? [`out${nic.number}`] : [];

const raise = ({ netns, ports }: RemoteHost) =>
  `at ${netns.id} ${batch(['link set dev lo up', ...ports.flatMap(({ link }) => [`link set dev ${link} addrgenmode none`, `link set dev ${link} up`])])}`;

/** The machine at the far end of a NIC, with a link of the same name. */
const peerOf = ({ name, number }: Nic): RemoteHost => ({
  name,
  netns: new Netns(`peer${number}`),
  ports: [{ link: name, mac: defaultMac(number, true), place: 0 }],
});

/** What may happen to a cable that has a peer, or will have one. */
export interface Future {
  pulled: boolean;
  replaced: boolean;
}

/** Makes the machine's NICs and runs what is at their far ends, out of networkd's sight. */
export class Wiring implements Topology {
  readonly cables = new Map<string, Cable>();
  /** NICs that are plugged in but not yet given to the machine, by number, with their interface index. */
  readonly #parked = new Map<number, number>();
  /** By the name of a host, or of the link that they are the peer of. */
  readonly remotes = new Map<string, RemoteHost>();
  /** The wires that have a switch. */
  readonly shared = new Set<string>();
  readonly #switches = new Switches();
  hasSharedRouter = false;
  readonly #namespaces = new Set<string>();

  constructor(
    readonly sandbox: Sandbox,
    readonly version: number,
    /** Real NICs, where the sandbox has them and the scenario needs them. Otherwise links are veth pairs. */
    readonly hardware?: Sandbox['hardware'],
    /** The scenario needs NICs with a driver and a permanent MAC. */
    readonly hasCards = false,
  ) {}

  cable(name: string): Cable {
    const cable = this.cables.get(name);
    if (!cable) throw new InputError(`"${name}" is not one of the links${didYouMean(name, this.cables.keys())}`);
    return cable;
  }

  #isReal(nic: Nic): boolean {
    return Boolean(this.hardware) && nic.kind !== 'veth';
  }

  isCard(nic: Nic): boolean {
    return this.hasCards && isCard(nic, this.#isReal(nic));
  }

  #in(netns: string, command: string): string {
    const enter = this.#namespaces.has(netns) ? 'at' : 'in_new_netns';
    this.#namespaces.add(netns);
    return `${enter} ${netns} ${command}`;
  }

  /** Real NICs are plugged in before any of the scenario's files are there, so that udev leaves them alone until `add`. */
  async plug(nics: Nic[], carrier = true): Promise<void> {
    for (const nic of nics.filter((each) => this.#isReal(each) && !this.#parked.has(each.number))) {
      if (!this.hardware) return;
      const [near, far] = await this.hardware.plug(nic.number, [nic.mac, defaultMac(nic.number, true)]);
      const park = [
        this.#in('parked', 'true'),
        `park_nic ${far} ${farName(nic)} >/dev/null`,
        'section index',
        `park_nic ${near} near${nic.number}`,
      ];
      const { sections } = await this.sandbox.channel.must(`plug in ${nic.name}`, park);
      this.#parked.set(nic.number, Number(sections.get('index')));
      if (!carrier || !nic.carrier) await this.hardware.setCarrier(nic.number, false);
    }
  }

  /**
   * Commands that give the machine these NICs, down. `names` has those that a renderer has renamed. The far ends have
   * no address at all, so they send nothing. Those with a future get their peer's namespace now.
   */
  add(nics: Nic[], names: Record<string, string>, plugged: boolean, futures: Map<Nic, Future>): string[] {
    if (nics.length === 0) return [];
    // To move a link there afterwards, the kernel would wait for a grace period.
    const direct: RemoteHost[] = [];
    const lines = nics.flatMap((nic) => {
      const [far, name] = [farName(nic), lookUp(names, nic.name) ?? nic.name];
      const ifindex = this.#parked.get(nic.number) ?? NEAR_INDEX + nic.number;
      const carrier = plugged && nic.carrier;
      const { hub, lines = [] } = this.#switchOf(nic) ?? {};
      const cable: Cable = { nic, ifindex, carrier, hub };
      this.cables.set(nic.name, cable);
      const veth = (end: string) =>
        `link add name ${end} index ${FAR_INDEX + nic.number} address ${defaultMac(nic.number, true)} type veth peer name ${name} index ${ifindex} address ${nic.mac} netns 1`;
      const future = futures.get(nic);
      if (future && !this.#isReal(nic) && this.#reachesPeer(cable, future)) {
        const remote = peerOf(nic);
        cable.inPeerNetns = true;
        this.remotes.set(nic.name, remote);
        direct.push(remote);
        return veth(`${nic.name} netns ${RUN}/${remote.netns.id}/ns`);
      }
      const real = [`link set dev near${nic.number} name ${name}`, `link set dev ${name} netns 1`];
      return [
        ...(this.#isReal(nic) ? real : [veth(far)]),
        `link set dev ${far} addrgenmode none`,
        ...(hub ? [...lines, standAside(nic), ...portLines(far, hub.bridge, 'on')] : []),
        ...(carrier ? [`link set dev ${far} up`] : []),
      ];
    });
    const altnames = nics.flatMap(({ name, altnames = [] }) =>
      altnames.map((each) => `link property add dev ${lookUp(names, name) ?? name} altname ${each}`),
    );
    return [
      ...nics.filter((nic) => this.isCard(nic)).map((nic) => writeCard(nic, this.cable(nic.name).ifindex)),
      ...direct.map(({ netns }) => `new_peer_netns ${netns.id}`),
      this.#in(this.#home, batch(lines)),
      ...(altnames.length > 0 ? [batch(altnames)] : []),
      ...direct.map(raise),
      ...[...futures].flatMap(([{ name }, future]) => this.#house(this.cable(name), future)),
    ];
  }

  /** Whether the far end can itself be the peer's link. */
  #reachesPeer({ nic, hub, carrier }: Cable, { pulled, replaced }: Future): boolean {
    return !hub && !replaced && (this.#isReal(nic) || (!pulled && carrier));
  }

  /** Counts a new NIC on its wire's switch, if that has one. */
  #switchOf(nic: Nic): ReturnType<Switches['of']> | undefined {
    const wire = wireOf(nic);
    if (this.cables.has(wire) && !this.shared.has(wire) && !this.cable(wire).nic.wire)
      throw new InputError(`the link ${wire} has a cable of its own; give it "wire: ${wire}" to share that`);
    if (nic.wire) this.shared.add(wire);
    const found = this.shared.has(wire) ? this.#switches.of(wire) : undefined;
    if (found) found.hub.nics++;
    return found;
  }

  get #home(): string {
    return this.hardware ? 'parked' : 'far';
  }

  /** The network namespaces that frames pass through, beside the machine's own. */
  get namespaces(): string[] {
    const hasMiddle = this.shared.size > 0 || [...this.cables.values()].some(({ hasMidpoint }) => hasMidpoint);
    return [...(hasMiddle ? [this.#home] : []), ...[...this.remotes.values()].map(({ netns }) => netns.id)];
  }

  /**
   * A veth loses its carrier only when its other end goes down, which costs that end its addresses and routes, and it
   * goes when that end does. So a cable that can be pulled, or whose peer can be replaced, is two veths joined by a
   * bridge that passes on every frame.
   */
  #splice(cable: Cable, netns: string, mac: string): { port: Port; lines: string[] } {
    const { nic, carrier } = cable;
    const [far, end, hub] = [farName(nic), `out${nic.number}`, `hub${nic.number}`];
    const peer = `name ${nic.name} index ${FAR_INDEX + nic.number} address ${mac} netns ${RUN}/${netns}/ns`;
    const made = `link add name ${end} index ${SPLICE_INDEX + 2 * nic.number + 1} type veth peer ${peer}`;
    const cord = { end, lines: [made, ...portLines(end, hub, 'off'), `link set dev ${end} up`] };
    cable.hasMidpoint = true;
    return {
      port: { link: nic.name, mac, place: 0, cord },
      lines: [
        ...bridgeLines(hub, SPLICE_INDEX + 2 * nic.number),
        standAside(nic),
        ...portLines(far, hub, 'off'),
        ...cord.lines,
        ...(carrier ? [] : [`link set dev ${end} down`]),
      ],
    };
  }

  /** Commands that give the far end a namespace of its own. A move drops the carrier, so it is best done first. */
  #house(cable: Cable, future: Future = { pulled: true, replaced: true }): string[] {
    const { nic, hub } = cable;
    if (this.remotes.has(nic.name)) return [];
    const remote = peerOf(nic);
    const [{ id }, [{ mac }]] = [remote.netns, remote.ports];
    cable.inPeerNetns = this.#reachesPeer(cable, future);
    if (cable.inPeerNetns)
      return this.#build(remote, [`link set dev ${farName(nic)} netns ${RUN}/${id}/ns name ${nic.name}`]);
    const { port, lines } = hub ? this.#switches.join(wireOf(nic), id, nic.name, mac) : this.#splice(cable, id, mac);
    return this.#build({ ...remote, ports: [port] }, lines);
  }

  /** Commands that make another machine, with its links but not yet its servers. */
  #build(remote: RemoteHost, lines: string[]): string[] {
    this.remotes.set(remote.name, remote);
    return [`new_peer_netns ${remote.netns.id}`, this.#in(this.#home, batch(lines)), raise(remote)];
  }

  addHosts(hosts: Omit<Host, 'peer'>[]): string[] {
    return hosts.flatMap(({ name, number, wires }) => {
      const netns = new Netns(`peer${number}`);
      const joined = wires.map((link, index) => {
        const mac = `02:00:00:02:${[127 - number, index + 1].map((byte) => byte.toString(16).padStart(2, '0')).join(':')}`;
        return this.#switches.join(link, netns.id, link, mac);
      });
      const ports = joined.map(({ port }) => port) as RemoteHost['ports'];
      return this.#build(
        { name, netns, ports },
        joined.flatMap(({ lines }) => lines),
      );
    });
  }

  /** Commands that take another machine away. It is unplugged first, so it says no goodbye. */
  #scrap({ netns, ports }: RemoteHost): string[] {
    const lines = ports.flatMap(({ cord }) => (cord ? `link delete dev ${cord.end}` : []));
    return [...(lines.length > 0 ? [`at ${this.#home} ${batch(lines)}`] : []), `end_peer ${netns.id}`];
  }

  /** Commands that leave a machine on which nothing has ever run, as a host or at the far end of a link. */
  #fresh(name: string): string[] {
    const old = this.remotes.get(name);
    if (!old) return this.#house(this.cable(name));
    if (!old.peer) return [];
    const lines = old.ports.flatMap(({ cord }) => cord?.lines ?? []);
    return [...this.#scrap(old), ...this.#build({ name, netns: new Netns(old.netns.id), ports: old.ports }, lines)];
  }

  /** Replaces a host or the peer of a link, and returns once the new one is ready. */
  async setPeer(name: string, peer: Peer | undefined): Promise<void> {
    const fresh = this.#fresh(name);
    const { sandbox, version, hasSharedRouter } = this;
    const remote = this.remotes.get(name) as RemoteHost;
    const dark = [...this.cables.values()]
      .flatMap((cable) => (cable.carrier ? [] : peerSideOf(cable)))
      .filter((end) => remote.ports.some(({ cord }) => cord?.end === end));
    const set = (state: string) => dark.map((end) => `at ${this.#home} ip link set dev ${end} ${state}`);
    // Some servers start only on a link with carrier. The machine's end stays dark meanwhile.
    const isLit = peer && runsFromServers(peer) && dark.length > 0;
    const commands = [...fresh, ...set(isLit ? 'up' : 'down')];
    await startPeer(remote, peer, { sandbox, version, hasSharedRouter, commands });
    if (isLit) await sandbox.channel.must(`unplug the peer of ${name}`, set('down'));
  }

  /** Where a frame must be sent out for a NIC to receive it. */
  farEndOf({ nic, inPeerNetns }: Cable): { netns: string; link: string } {
    const peer = inPeerNetns && this.remotes.get(nic.name);
    return peer ? { netns: peer.netns.id, link: nic.name } : { netns: this.#home, link: farName(nic) };
  }

  /** The machines at the other ends of a link's wire. */
  neighboursOf({ nic }: Cable): RemoteHost[] {
    const isOn = ({ name, ports }: RemoteHost) => {
      const own = this.cables.get(name);
      return (own ? wireOf(own.nic) : ports[0].link) === wireOf(nic);
    };
    return [...this.remotes.values()].filter(isOn);
  }

  /** Takes a NIC out of the machine, and its peer with it. */
  async remove(cable: Cable): Promise<void> {
    const { nic, ifindex, hub } = cable;
    const remote = this.remotes.get(nic.name);
    const port = remote && hub?.ports[remote.ports[0].place];
    await this.sandbox.channel.must(`remove ${nic.name}`, [
      `find_link ${ifindex}`,
      this.#isReal(nic) ? 'echo 1 >"/sys/class/net/$NAME/device/../remove"' : 'ip link delete dev "$NAME"',
      ...(remote ? this.#scrap(remote) : []),
    ]);
    if (hub)
      Object.assign(hub, { nics: hub.nics - 1, ports: hub.ports.map((each) => (each === port ? undefined : each)) });
    this.remotes.delete(nic.name);
    this.cables.delete(nic.name);
  }

  async setCarrier(cable: Cable, carrier: boolean): Promise<void> {
    if (cable.carrier === carrier && (carrier || !cable.hub)) return;
    cable.carrier = carrier;
    if (this.#isReal(cable.nic)) await this.hardware?.setCarrier(cable.nic.number, carrier);
    const ends = [...peerSideOf(cable), ...(cable.inPeerNetns ? [] : [farName(cable.nic)])];
    await this.sandbox.channel.must(`change the carrier of ${cable.nic.name}`, [
      `at ${this.#home} ${batch(ends.map((end) => `link set dev ${end} ${carrier ? 'up' : 'down'}`))}`,
      `await_carrier ${cable.ifindex} ${Number(carrier)}`,
    ]);
  }

  /** Brings NICs that were just added to the state that the scenario describes. */
  async connect(nics: Nic[]): Promise<void> {
    for (const { name, peer, carrier } of nics) {
      if (peer) await this.setPeer(name, peer);
      await this.setCarrier(this.cable(name), carrier);
    }
  }
}
