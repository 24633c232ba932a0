import type { Nic, Peer } from '../scenario/scenario.ts';
import { Activities } from '../settle/activity.ts';
import { type LogLine, readLogLine } from '../state/log.ts';

export const RUN = '/run/netproof';

/** A network namespace whose tables we read: the machine's own, or a peer's. */
export class Site {
  readonly log: LogLine[] = [];
  /** Of the networkd that runs there now, if one does. */
  activities: Activities | undefined;
  dnsmasqLog: string[] = [];

  constructor(readonly id: string) {}

  get statusFolder(): string {
    return this.id === 'main' ? '/run/systemd/netif' : `${RUN}/${this.id}/run/netif`;
  }

  /** A networkd is about to start. What its forerunner still has to say is not part of what this one is doing. */
  restart(): void {
    this.activities = new Activities();
  }

  readLog(line: string): void {
    const read = readLogLine(line);
    this.log.push(read);
    this.activities?.read(read.text);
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
  peer?: Peer | undefined;
}
