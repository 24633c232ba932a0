import { type Nic, type Peer, type Scenario, type Step, sharedWires, wireOf } from '../../scenario/scenario.ts';
import { toList } from '../../support/text.ts';

/** Something to draw: its name, and what there is to say of it. */
export interface Part {
  name: string;
  facts: string[];
}

export interface DrawnNic extends Part {
  /** Its cable is out at some time. */
  pulled: boolean;
  /** A step brings it. */
  late: boolean;
}

/** A peer or a host. */
export interface DrawnHost extends Part {
  wires: string[];
  late: boolean;
}

export interface DrawnWire {
  name: string;
  switched: boolean;
  nics: DrawnNic[];
  /** Those that have this as their first wire. */
  remotes: DrawnHost[];
}

const MOST_FACTS = 12;

const few = (all: string[], most: number) =>
  all.length > most + 1 ? [...all.slice(0, most), `and ${all.length - most} more`] : all;

function servedOn({ addresses = [], dhcp4, dhcp6, ra }: Pick<Peer, 'addresses' | 'dhcp4' | 'dhcp6' | 'ra'>): string[] {
  const prefixes = [...toList(ra?.prefix), ...toList(ra?.prefixes).map(({ prefix }) => prefix)];
  return [
    dhcp4 && `DHCPv4 ${few(dhcp4.lease, 2).join(', ')}`,
    dhcp6 && (dhcp6.lease ? `DHCPv6 ${dhcp6.lease}` : !dhcp6.prefix && 'DHCPv6, information only'),
    dhcp6?.prefix && `DHCPv6 prefix ${dhcp6.prefix}`,
    ra && `router advertisements ${few(prefixes, 2).join(', ')}`.trim(),
    ...addresses.map((address) => `address ${address}`),
  ].flatMap((fact) => fact || []);
}

function servedBy(peer: Peer): string[] {
  const facts = [
    ...servedOn(peer),
    ...(peer.names ? ['DNS'] : []),
    ...Object.entries(peer.vlans ?? {}).flatMap(([id, own]) => servedOn(own).map((fact) => `VLAN ${id}: ${fact}`)),
    ...(peer.files ? ['runs networkd'] : []),
  ];
  return facts.length > 0 ? facts : ['serves nothing'];
}

/** Follows a scenario's steps, and notes on each part what becomes of it. */
class Survey {
  readonly wires = new Map<string, DrawnWire>();
  /** By the name that a link had at first, which is the one that steps carry, apart from `rename`. */
  readonly #nics = new Map<string, { nic: DrawnNic; wire: DrawnWire }>();
  readonly #firstNames = new Map<string, string>();
  readonly #remotes = new Map<string, DrawnHost>();
  readonly #shared: Set<string>;

  constructor(scenario: Scenario) {
    this.#shared = new Set(sharedWires(scenario));
    for (const nic of scenario.nics) this.#addNic(nic);
    for (const { name, wires, peer } of scenario.hosts) {
      const on = wires.length > 1 ? [`on ${wires.join(', ')}`] : [];
      const remote = { name: `host ${name}`, facts: [...on, ...servedBy(peer)], wires, late: false };
      this.#remotes.set(name, remote);
      wires.map((wire) => this.#wire(wire))[0]?.remotes.push(remote);
    }
    for (const step of scenario.before) this.#take(step, 'before');
    for (const [index, step] of scenario.steps.entries()) this.#take(step, `step ${index + 1}`);
  }

  #wire(name: string): DrawnWire {
    const wire = this.wires.get(name) ?? { name, switched: this.#shared.has(name), nics: [], remotes: [] };
    this.wires.set(name, wire);
    return wire;
  }

  #addNic(given: Nic, when?: string): void {
    const { name, mac, carrier, peer } = given;
    const wire = this.#wire(wireOf(given));
    const known = wire.nics.find((each) => each.name === name);
    const nic = known ?? { name, facts: [mac], pulled: false, late: when !== undefined };
    if (!known) {
      wire.nics.push(nic);
      this.#remotes.delete(name);
    }
    this.#nics.set(name, { nic, wire });
    this.#firstNames.delete(name);
    if (when) nic.facts.push(`${when}: added`);
    if (!carrier) nic.facts.push('cable pulled');
    nic.pulled ||= !carrier;
    if (peer) this.#setPeer(name, peer, when);
  }

  #setPeer(name: string, peer: Peer | null, when?: string): void {
    const wire = this.#nics.get(name)?.wire;
    if (peer && wire && !this.#remotes.has(name)) {
      const remote = { name: `peer of ${name}`, facts: [], wires: [wire.name], late: when !== undefined };
      this.#remotes.set(name, remote);
      wire.remotes.push(remote);
    }
    const facts = peer ? servedBy(peer) : ['removed'];
    this.#remotes.get(name)?.facts.push(...facts.map((fact) => (when ? `${when}: ${fact}` : fact)));
  }

  #take({ kind, value }: Step, when: string): void {
    const note = (name: string, fact: string) => this.#nics.get(name)?.nic.facts.push(`${when}: ${fact}`);
    if (kind === 'add-link') for (const nic of value) this.#addNic(nic, when);
    if (kind === 'peer') for (const [name, peer] of Object.entries(value)) this.#setPeer(name, peer, when);
    if (kind === 'remove-link')
      for (const name of value) {
        note(name, 'removed');
        this.#setPeer(name, null, when);
      }
    if (kind === 'rename')
      for (const [old, name] of Object.entries(value)) {
        const first = this.#firstNames.get(old) ?? old;
        this.#firstNames.set(name, first);
        note(first, `renamed ${name}`);
      }
    if (kind === 'carrier')
      for (const [name, carrier] of Object.entries(value)) {
        note(name, carrier ? 'cable plugged in' : 'cable pulled');
        const found = this.#nics.get(name);
        if (found && !carrier) found.nic.pulled = true;
      }
  }
}

/** Every wire that a scenario ever has, with what is on it. */
export function topologyOf(scenario: Scenario): DrawnWire[] {
  const wires = [...new Survey(scenario).wires.values()];
  for (const part of wires.flatMap(({ nics, remotes }) => [...nics, ...remotes]))
    part.facts = few(part.facts, MOST_FACTS);
  return wires;
}

/** The same in sentences, for a reader who cannot see the drawing. */
export function inWords(wires: DrawnWire[]): string {
  const told = ({ name, facts }: Part) => `${name} (${facts.join('; ')})`;
  const sentences = wires.map(({ name, switched, nics, remotes }) => {
    const visitors = wires.flatMap((wire) => wire.remotes).filter((each) => each.wires.indexOf(name) > 0);
    const far = [...remotes.map(told), ...visitors.map((each) => each.name)];
    const near = nics.map((nic) => `the machine's ${told(nic)}`);
    return switched
      ? `The switch ${name} joins ${[...near, ...far].join(', ')}.`
      : `A cable runs from ${near.join(', ')} to ${far.join(', ') || 'no peer'}.`;
  });
  return sentences.join(' ');
}
