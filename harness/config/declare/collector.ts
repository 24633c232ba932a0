import type { ExpectSpec } from '../../scenario/expect/registry.ts';
import type { Files } from '../../scenario/files.ts';
import type { Nic, Peer, RenderInput } from '../../scenario/scenario.ts';
import type { Place } from '../../support/errors.ts';
import type { Facts } from '../explain/cause.ts';

export type Block = Omit<Exclude<ExpectSpec, unknown[]>, 'links'> & {
  links?: Record<string, object | null> | string[];
};

/** Something that a configuration says the machine will have, as a block of `expect` would say it. */
export interface Declaration {
  place: Place;
  expect: Block;
  /** The link that must be up for it, if any. */
  link?: string | undefined;
  /** It is one item of a list in `networkd`, which may hold others. */
  among?: boolean | undefined;
}

/** Something that a configuration says and that was not checked. */
export interface Unchecked extends Place {
  text: string;
  why: string;
}

/** Something that is wrong with a configuration, whatever the tables hold. */
export interface Fault extends Place {
  /** One word, such as `ignored`. */
  kind: string;
  text: string;
}

/** The machine that a configuration was applied to. */
export interface MachineContext extends Facts {
  /** `files` as networkd last read them. Its complaints are about these. */
  filesAsRead: Files;
  /** The name that a netdev has now, which is another if a .link file has renamed it. */
  nameOf(netdev: string): string;
  /** Its NICs as they were plugged in, each with the name that it has now. */
  nics: (Nic & { link: string })[];
  /** The peers that a link can hear, through any bridge, bond or VLAN. */
  peersOf(link: string): Peer[];
}

/** Collects what a configuration declares. Each of its settings ends up in one of the three lists. */
export class Collector {
  readonly declarations: Declaration[] = [];
  readonly unchecked: Unchecked[] = [];
  readonly faults: Fault[] = [];

  declare(place: Place, expect: Block, more: Pick<Declaration, 'link' | 'among'> = {}): void {
    this.declarations.push({ place, expect, ...more });
  }

  skip(place: Place, text: string, why = 'netproof does not check this'): void {
    this.unchecked.push({ ...place, text, why });
  }

  fault(place: Place, kind: string, text: string): void {
    this.faults.push({ ...place, kind, text });
  }
}

/** Reads a renderer's input, and never the files that were made from it. */
export type InputReader = (
  inputs: RenderInput[],
  context: MachineContext,
  collector: Collector,
  renderer: string,
) => void;
