import { isDeepStrictEqual } from 'node:util';
import { hasCarrier, isUp, type Link } from '../../kernel/links.ts';
import { linkNamed, type State } from '../../kernel/state.ts';
import type { DaemonsWord } from '../../network/machine/ask-daemons.ts';
import { asLastRead } from '../../network/machine/files-as-read.ts';
import type { Machine } from '../../network/machine/machine.ts';
import type { Settled } from '../../network/settle/settle.ts';
import type { Files } from '../../scenario/files.ts';
import type { Nic, Peer } from '../../scenario/scenario.ts';
import { isForUdev } from '../../scenario/systemd/search-path.ts';
import { describeUnits } from '../describe/networkd/units.ts';
import { heldDownBy } from '../explain/carrier.ts';
import { appliedUnits, type Facts } from '../explain/cause.ts';
import { complaintsIn, type Mention, type Notice, noticesIn } from '../explain/complaints.ts';
import { Collector } from './collector.ts';

/** The machine that a configuration was applied to, and where what it declares is collected. */
export interface MachineContext extends Facts, DaemonsWord {
  collector: Collector;
  /** Of systemd, such as `257.13`. */
  release: string;
  /** `files` as networkd and udev last read them. Their complaints are about these. */
  filesAsRead: Files;
  complaints: Mention[];
  notices: Notice[];
  /** The name that a netdev has now, which is another if a .link file has renamed it. */
  nameOf(netdev: string): string;
  /** Its NICs as they were plugged in, each with the name that it has now. */
  nics: (Nic & { link: string })[];
  /** The renderer's drop-ins for wait-online. */
  renderedUnits: Files;
  /** The ends of veths that were still down while the machine booted. */
  laterEnds: string[];
  /** The peers that a link can hear, through any bridge, bond or VLAN. */
  peersOf(link: string): Peer[];
}

/** A link with all that carries its frames: its ports, its parent, and theirs. */
export function beneath(state: State, name: string, seen = new Set<string>()): Link[] {
  const link = linkNamed(state, name);
  if (!link || seen.has(name)) return [];
  seen.add(name);
  const ports =
    link.kind === 'vrf' ? [] : state.links.filter(({ master }) => master === name).map(({ ifname }) => ifname);
  return [link, ...[...ports, String(link.link)].flatMap((lower) => beneath(state, lower, seen))];
}

/** The kernel tells which link was made under a name. Its present name counts only if a .link file asks for that. */
function presentName(name: string, state: State, files: Files): string {
  if (linkNamed(state, name)) return name;
  const added = state.events.findLast((event) => 'link' in event && event.link === name && event.change === 'added');
  const now = state.links.find(({ ifindex }) => added && 'link' in added && ifindex === added.ifindex)?.ifname;
  return now && describeUnits(files, 'link').some(({ device }) => device.name?.value === now) ? now : name;
}

export function contextOf(machine: Machine, { state, waiting }: Settled, told: DaemonsWord): MachineContext {
  const cables = [...machine.wiring.cables.values()];
  const nameAt = (index: number) => state.links.find(({ ifindex }) => ifindex === index)?.ifname;
  const read = asLastRead(machine.fileVersions, state.log);
  const ofUdev = [...machine.files].filter(([path]) => isForUdev(path));
  const filesAsRead = new Map([...told.imageFiles, ...read.files, ...ofUdev]);
  return {
    ...told,
    collector: new Collector(),
    state: { ...state, log: read.log },
    filesAsRead,
    notices: noticesIn([...read.log, ...told.udevLog], filesAsRead),
    complaints: complaintsIn([...read.log, ...told.udevLog], filesAsRead),
    release: machine.options.release ?? String(machine.options.version),
    nameOf: (netdev) => presentName(netdev, state, machine.files),
    waiting,
    renderedUnits: machine.given.renderedUnits ?? new Map(),
    laterEnds: machine.scenario.laterEnds ?? [],
    files: new Map([...told.imageFiles, ...machine.files]),
    version: machine.options.version,
    nics: cables.map(({ nic, ifindex, carrier }) => ({ ...nic, carrier, link: nameAt(ifindex) ?? nic.name })),
    peersOf(link) {
      const own = beneath(state, link);
      // A veth hears what the bridge of its other end hears.
      const bridges = own.flatMap((end) => (end.kind === 'veth' && linkNamed(state, String(end.link))?.master) || []);
      const lower = [...own, ...bridges.flatMap((bridge) => beneath(state, bridge))];
      const tag = lower.find(({ kind }) => kind === 'vlan')?.id;
      const peers = cables
        .filter(({ ifindex }) => lower.some((each) => each.ifindex === ifindex))
        .flatMap((cable) => machine.wiring.neighboursOf(cable))
        .flatMap(({ peer }) => (tag === undefined ? peer : peer?.vlans?.[String(tag)]) ?? []);
      // The members of a bond each have a copy of one server.
      return peers.filter((peer, index) => peers.findIndex((other) => isDeepStrictEqual(other, peer)) === index);
    },
  };
}

/** Why a link has no carrier, if that is as it should be or comes of the sandbox. */
export function whyNoCarrier(name: string, context: MachineContext): string | undefined {
  const { state, nics } = context;
  const [link, ...lower] = beneath(state, name);
  if (!link || hasCarrier(link)) return undefined;
  for (const each of [link, ...lower]) {
    const { ifname, kind } = each;
    if (nics.some((nic) => nic.link === ifname && !nic.carrier)) return `no cable is plugged into ${ifname}`;
    if (kind === 'tun') return `no program has opened ${ifname}`;
    if (kind === 'bond' && isUp(each) && (Number(each.arp_interval) > 0 || Number(each.min_links) > 1))
      return `nothing answers the probes of ${ifname}`;
    if (!isUp(each) && appliedUnits(context).some(({ link, unit }) => link === each && heldDownBy(unit)))
      return `its file leaves ${ifname} down`;
  }
  return undefined;
}
