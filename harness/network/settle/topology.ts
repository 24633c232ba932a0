import type { LogLine } from '../../kernel/networkd/log.ts';
import type { Nic, Peer } from '../../scenario/scenario.ts';
import { RUN } from '../../support/host/paths.ts';

/** A network namespace whose tables we read: the machine's own, or a peer's. */
export class Netns {
  readonly log: LogLine[] = [];
  /** Whether a networkd runs there now. */
  hasNetworkd = false;
  dnsmasqLog: string[] = [];
  /** How long the log was when the last step began. */
  logAtStep = 0;

  constructor(readonly id: string) {}

  get statusFolder(): string {
    return this.id === 'main' ? '/run/systemd/netif' : `${RUN}/${this.id}/run/netif`;
  }
}

/** A link of another machine. */
export interface Port {
  link: string;
  mac: string;
  /** Its place among the other machines on its wire, from 0. */
  place: number;
  /** Its veth pair, unless it is the far end of a NIC: the other end's name, and the lines for `ip -batch` that make both. */
  cord?: { end: string; lines: string[] } | undefined;
}

/** Another machine: a host, or the peer of a link. Its servers are on its first port. */
export interface RemoteHost {
  name: string;
  netns: Netns;
  ports: [Port, ...Port[]];
  peer?: Peer | undefined;
}

/** A wire that several ends share. It is a bridge out of everybody's sight. */
export interface Switch {
  bridge: string;
  /** How many of the machine's NICs are on it. */
  nics: number;
  /** The ports that lead to other machines. One that is gone leaves a gap, so the others keep their places. */
  ports: (string | undefined)[];
}

/** A NIC of the machine, and its far end. */
export interface Cable {
  nic: Nic;
  /** Of the machine's end. It outlasts a renaming. */
  ifindex: number;
  carrier: boolean;
  /** The far end is in the peer's own namespace. */
  inPeerNetns?: boolean;
  /** The cable has a middle, where it can be pulled without touching the peer's own link. */
  hasMidpoint?: boolean;
  /** The far end is a port of this. */
  hub?: Switch | undefined;
}

/** What is plugged in where. */
export interface Topology {
  readonly cables: ReadonlyMap<string, Cable>;
  readonly remotes: ReadonlyMap<string, RemoteHost>;
  neighboursOf(cable: Cable): RemoteHost[];
}
