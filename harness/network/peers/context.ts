import type { Peer } from '../../scenario/scenario.ts';

/** A peer, and where it stands. */
export interface PeerContext {
  peer: Peer;
  /** Its link's name and MAC. */
  link: string;
  mac: string;
  /** Its network namespace, and a folder of its own. */
  netns: string;
  folder: string;
  /** Of systemd. */
  version: number;
}
