import { defaultMac } from '../../harness/scenario/load.ts';
import {
  allNics,
  allPeers,
  machineFiles,
  type Nic,
  type Peer,
  type Scenario,
  sharedWires,
  valuesOfSteps,
  wireOf,
} from '../../harness/scenario/scenario.ts';
import { isOff } from '../../harness/scenario/systemd/parsers.ts';
import { allSettings } from '../../harness/scenario/systemd/search-path.ts';
import { settingUp } from './peers.ts';
import { quote, type Shell, Unsupported } from './shell.ts';
import { socketMac } from './vm.ts';

/** Where a peer or a host stands. */
interface Site {
  number: number;
  /** The wire of each of its links, by the link's name. */
  links: Map<string, string>;
  peer?: Peer | undefined;
  /** Of the first process of the machine that stands there now. */
  pid?: number | undefined;
}

/** A bare machine, with namespaces of its own and a machine id of its own. All of it ends with its first process. */
const NEW_MACHINE = `rm -f /run/reference/new; mkfifo /run/reference/new
unshare --net --mount --uts --pid --fork bash -c ${quote(`read -r pid _ </proc/self/stat
exec 3>/run/reference/new
mount -t tmpfs -o mode=755 tmpfs /run && mount -t sysfs -o ro sysfs /sys && hostname peer &&
  printf '%.26s01%04x\\n' $(</etc/machine-id) $1 >/run/machine-id && mount --bind /run/machine-id /etc/machine-id && echo $pid >&3
exec sleep infinity 3>&-`)} - $number &>/dev/null &
read -r pid </run/reference/new
echo $pid`;

const OUTSIDE = 'nsenter --net=/run/reference/outside';

/** A veth whose other end has the index of one of the machine's links may be LOWERLAYERDOWN, where a card is DOWN. */
const SOCKET_INDEX = 10_000;

/** A switch that passes on frames of every kind, apart from those that no switch can. */
const newSwitch = (name: string) =>
  `${OUTSIDE} ip link add name ${name} up type bridge mcast_snooping 0 group_fwd_mask 0xfff8`;

const redirect = (from: string, to: string) =>
  `${OUTSIDE} tc -batch - <<<'qdisc add dev ${from} ingress
filter add dev ${from} ingress u32 match u32 0 0 action mirred egress redirect dev ${to}'`;

const isRouter = ({ ra, files }: Peer) =>
  ra !== undefined || allSettings(files ?? []).some(({ key, value }) => key === 'IPv6SendRA' && !isOff(value));

/** A bridge on the machine would put two peers with the address fe80::1 on one network. */
const leavesItToRouter = (peer: Peer, scenario: Scenario) =>
  peer.files !== undefined &&
  !isRouter(peer) &&
  allPeers(scenario).some(([, other]) => isRouter(other)) &&
  allSettings(machineFiles(scenario)).some(({ key, value }) => key === 'Kind' && value === 'bridge');

/**
 * The cables, switches and other machines. A cable ends in a socket, which is a link in a network namespace that has
 * nothing else. A shared wire joins its sockets with a switch, and any other copies frames between its two.
 */
export class Surroundings {
  readonly nics = new Map<string, Nic>();
  readonly sites = new Map<string, Site>();
  /** When a step pulled each cable that is still out. */
  readonly pulledAt = new Map<string, number>();
  /** The sockets that are in use, by wire. */
  readonly #sockets = new Map<string, Set<string>>();
  readonly #switches: string[];

  constructor(
    readonly shell: Shell,
    readonly scenario: Scenario,
    readonly virtio: Nic[],
  ) {
    this.#switches = [...new Set(sharedWires(scenario))];
  }

  async build(): Promise<void> {
    const { nics, hosts } = this.scenario;
    await this.shell.must(
      ': >/run/reference/outside',
      "unshare --net=/run/reference/outside bash -c 'echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6'",
      ...this.#switches.map((_, index) => newSwitch(`switch${index}`)),
      // The kernel has named the cards in its own order, and those names may be wanted for others.
      ...this.virtio.flatMap((nic) =>
        Object.entries({ [`card${nic.number}`]: nic.mac, [`nic${nic.number}`]: socketMac(nic) }).map(
          ([name, mac]) =>
            `for card in /sys/class/net/eth*; do [[ $(<$card/address) != ${mac} ]] || ip link set dev \${card##*/} name ${name}; done`,
        ),
      ),
    );
    for (const { name, number, wires } of hosts)
      this.sites.set(name, { number, links: new Map(wires.map((wire) => [wire, wire])) });
    for (const nic of nics) await this.addNic(nic);
    for (const { name, peer } of hosts) await this.replace(name, peer);
  }

  /** A cable that is never touched leads straight to a peer's networkd, which then sees the machine's link go up. */
  #isDirect(nic: Nic): boolean {
    const touched = (['carrier', 'peer'] as const).some((kind) =>
      valuesOfSteps(this.scenario, kind).some((byName) => nic.name in byName),
    );
    const { files, ra, dhcp6, vlans } = nic.peer ?? {};
    const isPlain = nic.carrier && !this.#switches.includes(wireOf(nic)) && !this.virtio.includes(nic);
    return files !== undefined && !ra && !dhcp6 && !vlans && isPlain && !touched;
  }

  #join(wire: string, socket: string): string[] {
    const others = [...(this.#sockets.get(wire) ?? [])];
    this.#sockets.set(wire, new Set([...others, socket]));
    const index = this.#switches.indexOf(wire);
    if (index < 0) return others.flatMap((other) => [redirect(socket, other), redirect(other, socket)]);
    return [
      `${OUTSIDE} ip link set dev ${socket} master switch${index}`,
      `${OUTSIDE} ip link set dev ${socket} type bridge_slave group_fwd_mask 0xfffd`,
    ];
  }

  #leave(wire: string, socket: string): string[] {
    const sockets = this.#sockets.get(wire) ?? new Set();
    if (!sockets.delete(socket)) return [];
    const joined = this.#switches.includes(wire) ? [] : [...sockets];
    return [
      `${OUTSIDE} ip link delete dev ${socket}`,
      ...joined.map((other) => `${OUTSIDE} tc qdisc delete dev ${other} ingress`),
    ];
  }

  async addNic(nic: Nic): Promise<void> {
    const { name, number, mac, carrier, peer } = nic;
    const socket = `nic${number}`;
    this.nics.set(name, nic);
    this.sites.set(name, { number, links: new Map([[name, wireOf(nic)]]) });
    if (this.virtio.includes(nic)) {
      if (!carrier) throw new Unsupported('the cable of a virtio NIC cannot be pulled');
      await this.shell.must(
        `ip link set dev card${number} name ${quote(name)}`,
        `ip link set dev ${socket} netns /run/reference/outside`,
        `${OUTSIDE} ip link set dev ${socket} promisc on`,
      );
    } else {
      await this.shell.must(
        `${OUTSIDE} ip link add name ${socket} index ${SOCKET_INDEX + number} mtu 65535 type veth peer name ${quote(name)} address ${mac} mtu 1500 netns 1`,
      );
    }
    if (!this.#isDirect(nic))
      await this.shell.must(
        ...this.#join(wireOf(nic), socket),
        `${OUTSIDE} ip link set dev ${socket} ${carrier ? 'up' : 'down'}`,
      );
    await this.replace(name, peer);
  }

  async removeNic(name: string): Promise<void> {
    const nic = this.#cabled(name);
    const direct = this.#isDirect(nic) ? [`${this.inside(name)} ip link delete dev ${quote(name)}`] : [];
    await this.shell.must(...direct, ...this.#leave(wireOf(nic), `nic${nic.number}`));
    await this.replace(name, undefined);
    this.nics.delete(name);
  }

  #cabled(name: string): Nic {
    const nic = this.nics.get(name);
    if (!nic) throw new Unsupported(`${name} is no NIC`);
    if (this.virtio.includes(nic)) throw new Unsupported('a virtio NIC cannot be unplugged');
    return nic;
  }

  /** Where the wire has only two ends, both lose their carrier. */
  async setCarrier(name: string, carrier: boolean): Promise<void> {
    const nic = this.#cabled(name);
    if (carrier) this.pulledAt.delete(name);
    else this.pulledAt.set(name, performance.now());
    const all = [...(this.#sockets.get(wireOf(nic)) ?? [])];
    const far = all.length === 2 ? all.filter((socket) => socket !== `nic${nic.number}`) : [];
    const commands = [...far, `nic${nic.number}`].map((socket) => `link set dev ${socket} ${carrier ? 'up' : 'down'}`);
    await this.shell.must(`${OUTSIDE} ip -batch - <<<${quote(commands.join('\n'))}`);
  }

  /** Hosts are numbered first, and the peers on the same wire come after them. */
  #linkLocal(name: string, wire: string): string {
    const hosts = this.scenario.hosts.filter(({ wires }) => wires.includes(wire));
    const nics = allNics(this.scenario).filter((nic) => wireOf(nic) === wire && (nic.peer || nic.name === name));
    return `fe80::${([...hosts, ...nics].findIndex((each) => each.name === name) + 1).toString(16)}`;
  }

  /** Takes away the machine that stands at a site, and puts a new one there. */
  async replace(name: string, peer: Peer | undefined): Promise<void> {
    const site = this.sites.get(name);
    if (!site) throw new Unsupported(`${name} is neither a NIC nor a host`);
    const cables = [...site.links].map(([link, wire], index) => ({
      link,
      wire,
      socket: `peer${site.number}-${index}`,
    }));
    if (site.pid)
      await this.shell.must(
        ...cables.flatMap(({ wire, socket }) => this.#leave(wire, socket)),
        `kill -KILL ${site.pid}`,
      );
    Object.assign(site, { peer, pid: undefined });
    if (!peer) return;
    site.pid = Number(await this.shell.must(`number=${site.number}`, NEW_MACHINE));
    const nic = this.nics.get(name);
    const plugging = cables.flatMap(({ link, wire, socket }, index) => {
      const mac = defaultMac(site.number, true).replace('00:01:', `${index.toString(16).padStart(2, '0')}:01:`);
      if (nic && this.#isDirect(nic))
        return [
          `${OUTSIDE} ip link set dev nic${nic.number} netns ${site.pid} name ${quote(link)} address ${mac} mtu 1500`,
        ];
      return [
        `${OUTSIDE} ip link add name ${socket} up mtu 65535 type veth peer name ${quote(link)} address ${mac} mtu 1500 netns ${site.pid}`,
        ...this.#join(wire, socket),
      ];
    });
    const linkLocal = leavesItToRouter(peer, this.scenario) ? undefined : this.#linkLocal(name, cables[0]?.wire ?? '');
    const commands = settingUp(peer, [...site.links.keys()], linkLocal);
    await this.shell.must(...plugging, `${this.inside(name)} bash -ec ${quote(commands.join('\n'))}`);
  }

  /** The words that run a command on a peer or a host. The machine under test needs none. */
  inside(name: string | undefined): string {
    if (name === undefined) return '';
    const pid = this.sites.get(name)?.pid;
    if (!pid) throw new Unsupported(`${name} has no peer at this point`);
    return `nsenter --target ${pid} --net --mount --uts --pid`;
  }
}
