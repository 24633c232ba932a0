import { RUN } from '../sandbox/sandbox.ts';
import type { Nic, Peer } from '../scenario/scenario.ts';
import type { LogLine } from '../state/log.ts';

/** A network namespace whose tables we read: the machine's own, or a peer's. */
export class Site {
  readonly log: LogLine[] = [];
  /** Whether a networkd runs there now. */
  hasNetworkd = false;
  dnsmasqLog: string[] = [];

  constructor(readonly id: string) {}

  get statusFolder(): string {
    return this.id === 'main' ? '/run/systemd/netif' : `${RUN}/${this.id}/run/netif`;
  }
}

/** A NIC of the machine, and its far end. */
export interface Cable {
  nic: Nic;
  /** Of the machine's end. It outlasts a renaming. */
  ifindex: number;
  carrier: boolean;
  /** Where the far end is, once it has a namespace to itself. */
  site?: Site | undefined;
  /** The cable has a middle, where it can be pulled without touching the peer's own link. */
  spliced?: boolean;
  peer?: Peer | undefined;
}
