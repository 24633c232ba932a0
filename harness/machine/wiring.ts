import { InputError } from '../errors.ts';
import { addressesOf } from '../peers/addresses.ts';
import { startServers, stopServers } from '../peers/servers.ts';
import { vlansOf } from '../peers/vlans.ts';
import { RUN, type Sandbox } from '../sandbox/sandbox.ts';
import { defaultMac } from '../scenario/load.ts';
import type { Nic, Peer } from '../scenario/scenario.ts';
import { didYouMean, lastLines, lookUp, quote } from '../text.ts';
import { type Cable, Site } from './site.ts';

/** The two ends differ in index: only then does the kernel pass on a change of carrier at once. */
const [NEAR_INDEX, FAR_INDEX, SPLICE_INDEX] = [100, 1000, 2000];

const batch = (lines: string[]) => `ip -batch - <<<${quote(lines.join('\n'))}`;

const farName = (nic: Nic) => `far${nic.number}`;

/** Makes the machine's NICs and runs what is at their far ends, out of networkd's sight. */
export class Wiring {
  readonly cables = new Map<string, Cable>();
  /** NICs that are plugged in but not yet given to the machine, by number, with their interface index. */
  readonly #parked = new Map<number, number>();
  hasSharedRouter = false;
  readonly #sites = new Set<string>();

  constructor(
    readonly sandbox: Sandbox,
    readonly version: number,
    /** Real NICs, where the sandbox has them and the scenario needs them. Otherwise links are veth pairs. */
    readonly hardware?: Sandbox['hardware'],
  ) {}

  cable(name: string): Cable {
    const cable = this.cables.get(name);
    if (!cable) throw new InputError(`"${name}" is not one of the links${didYouMean(name, this.cables.keys())}`);
    return cable;
  }

  #in(site: string, command: string): string {
    const enter = this.#sites.has(site) ? 'at' : 'in_new_site';
    this.#sites.add(site);
    return `${enter} ${site} ${command}`;
  }

  /** Real NICs are plugged in before any of the scenario's files are there, so that udev leaves them alone until `add`. */
  async plug(nics: Nic[], carrier = true): Promise<void> {
    for (const nic of nics.filter(({ number }) => !this.#parked.has(number))) {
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
   * no address at all, so they send nothing.
   */
  add(nics: Nic[], names: Record<string, string> = {}, plugged = true): string[] {
    if (nics.length === 0) return [];
    const lines = nics.flatMap((nic) => {
      const [far, name] = [farName(nic), lookUp(names, nic.name) ?? nic.name];
      const ifindex = this.#parked.get(nic.number) ?? NEAR_INDEX + nic.number;
      const carrier = plugged && nic.carrier;
      this.cables.set(nic.name, { nic, ifindex, carrier });
      const veth = `link add name ${far} index ${FAR_INDEX + nic.number} address ${defaultMac(nic.number, true)} type veth peer name ${name} index ${ifindex} address ${nic.mac} netns 1`;
      const real = [`link set dev near${nic.number} name ${name}`, `link set dev ${name} netns 1`];
      return [
        ...(this.hardware ? real : [veth]),
        `link set dev ${far} addrgenmode none`,
        ...(carrier ? [`link set dev ${far} up`] : []),
      ];
    });
    return [this.#in(this.#home, batch(lines))];
  }

  get #home(): string {
    return this.hardware ? 'parked' : 'far';
  }

  /** The network namespaces that frames pass through, beside the machine's own. */
  get sites(): string[] {
    const cables = [...this.cables.values()];
    return [
      ...(cables.some(({ spliced }) => spliced) ? [this.#home] : []),
      ...cables.flatMap(({ site }) => site?.id ?? []),
    ];
  }

  /**
   * A veth loses its carrier only when its other end goes down, which costs that end its addresses and routes. So a
   * cable that can be pulled is two veths, joined by a bridge that passes on every frame.
   */
  #splice(cable: Cable, site: string): string {
    const { nic, carrier } = cable;
    const [far, out, hub] = [farName(nic), `out${nic.number}`, `hub${nic.number}`];
    const peer = `name ${nic.name} index ${FAR_INDEX + nic.number} address ${defaultMac(nic.number, true)}`;
    cable.spliced = true;
    return `at ${this.#home} ${batch([
      `link add name ${hub} index ${SPLICE_INDEX + 2 * nic.number} type bridge mcast_snooping 0`,
      `link add name ${out} index ${SPLICE_INDEX + 2 * nic.number + 1} type veth peer ${peer} netns ${RUN}/${site}/ns`,
      `link set dev ${far} address ${defaultMac(nic.number, true).replace(/^02/, '06')}`,
      ...[far, out].flatMap((port) => [
        `link set dev ${port} mtu 65535 addrgenmode none master ${hub}`,
        `link set dev ${port} type bridge_slave learning off group_fwd_mask 0xfffd`,
      ]),
      `link set dev ${hub} addrgenmode none`,
      ...[hub, ...(carrier ? [out] : [])].map((name) => `link set dev ${name} up`),
    ])}`;
  }

  /** Commands that give the far end a namespace of its own. A move drops the carrier, so it is best done first. */
  house(cable: Cable, canBePulled = true): string[] {
    if (cable.site) return [];
    const { nic } = cable;
    const id = `peer${nic.number}`;
    cable.site = new Site(id);
    const move = `at ${this.#home} ip link set dev ${farName(nic)} netns ${RUN}/${id}/ns name ${nic.name}`;
    return [
      `new_peer_site ${id}`,
      (canBePulled || !cable.carrier) && !this.hardware ? this.#splice(cable, id) : move,
      `at ${id} ${batch([`link set dev ${nic.name} addrgenmode none`, `link set dev ${nic.name} up`])}`,
    ];
  }

  /** Replaces what runs at the far end, and returns once that is ready. */
  async setPeer(cable: Cable, peer: Peer | undefined): Promise<void> {
    const { name, number } = cable.nic;
    const commands = this.house(cable);
    const site = cable.site as Site;
    const { id } = site;
    const folder = `${RUN}/${id}`;
    if (cable.peer)
      commands.push(
        ...stopServers(id),
        `rm -rf ${folder}/{leases,network,run}`,
        `at ${id} ip address flush dev ${name}`,
        ...vlansOf(cable.peer).map(({ link }) => `at ${id} ip link delete dev ${link}`),
      );
    cable.peer = peer;
    site.hasNetworkd = peer?.files !== undefined;
    if (peer) {
      commands.push(
        `at ${id} ${batch(addressesOf(peer, this.hasSharedRouter).map((address) => `address add ${address} dev ${name}`))}`,
        ...vlansOf(peer).map(
          ({ id: tag, link, peer: own }) =>
            `at ${id} ${batch([
              `link add link ${name} name ${link} type vlan id ${tag}`,
              `link set dev ${link} addrgenmode none`,
              `link set dev ${link} up`,
              ...addressesOf(own).map((address) => `address add ${address} dev ${link}`),
            ])}`,
        ),
        ...startServers({ peer, link: name, mac: defaultMac(number, true), site: id, folder, version: this.version }),
      );
    }
    const report = `{ await_idle 5000; section ended; [[ $MARK != *dnsmasq.${id}=gone* ]] || print_file ${folder}/dnsmasq.log; }`;
    const { sections } = await this.sandbox.channel.must(`start the peer of ${name}`, [...commands, report]);
    const said = sections.get('ended')?.trim();
    if (said) throw new InputError(`dnsmasq refuses the peer of ${name}: ${lastLines(said, 3)}`);
  }

  async setCarrier(cable: Cable, carrier: boolean): Promise<void> {
    if (cable.carrier === carrier) return;
    cable.carrier = carrier;
    await this.hardware?.setCarrier(cable.nic.number, carrier);
    const ends = [
      ...(!cable.site || cable.spliced ? [farName(cable.nic)] : []),
      ...(cable.spliced ? [`out${cable.nic.number}`] : []),
    ];
    await this.sandbox.channel.must(`change the carrier of ${cable.nic.name}`, [
      `at ${this.#home} ${batch(ends.map((end) => `link set dev ${end} ${carrier ? 'up' : 'down'}`))}`,
      `await_carrier ${cable.ifindex} ${Number(carrier)}`,
    ]);
  }

  /** Brings NICs that were just added to the state that the scenario describes. */
  async connect(nics: Nic[]): Promise<void> {
    for (const { name, peer, carrier } of nics) {
      if (peer) await this.setPeer(this.cable(name), peer);
      await this.setCarrier(this.cable(name), carrier);
    }
  }
}
