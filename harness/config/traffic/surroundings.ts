import { linkNamed, type State } from '../../kernel/state.ts';
import { address, cidrOf, contains, hostOf, isAddress } from '../../kernel/values.ts';
import type { Channel } from '../../sandbox/channel.ts';
import type { Source } from '../../support/errors.ts';
import type { Code } from '../declare/codes.ts';
import type { MachineContext } from '../declare/context.ts';
import type { Device, Route } from '../describe/description.ts';
import { type Departure, type Hosts, wireText } from './hosts.ts';
import { Prefix } from './prefixes.ts';
import type { OwnAddress, Routing, Way } from './routing.ts';

/** A running machine with hosts around it, and where the findings of its traffic go. */
export interface Surroundings {
  state: State;
  details: MachineContext['details'];
  channel: Channel;
  routing: Routing;
  hosts: Hosts;
  /** All that the configuration says, each part with the link that it came to. */
  devices: { device: Device; link: string }[];
  report(code: Code, at: Source | undefined, text: string): void;
  /** `what` completes "that". */
  skip(at: Source | undefined, what: string, why: string): void;
  /** Packets have shown what these settings do. */
  cover(...sources: (Source | undefined)[]): void;
  /** The first of these that can be tried in reasonable time. The rest are listed as not checked. */
  some<T>(items: T[], what: string): T[];
}

export const devicesOf = ({ devices }: Surroundings, link: string): Device[] =>
  devices.filter((each) => each.link === link).map(({ device }) => device);

/** The first that any of a link's devices has. */
export const settingOf = <T>(
  around: Surroundings,
  link: string,
  pick: (device: Device) => T | undefined,
): T | undefined =>
  devicesOf(around, link)
    .map(pick)
    .find((each) => each !== undefined);

export const attributeOf = (around: Surroundings, link: string, key: string): Source | undefined =>
  settingOf(around, link, ({ attributes }) => attributes.find((each) => each.key === key));

/** Where something that a link has learnt was asked for, or else where the link is spoken of. */
function sourceOfLearnt(around: Surroundings, link: string, { family }: Prefix): Source | undefined {
  const asks = ({ clients, acceptRa }: Device) =>
    family === 'inet'
      ? clients.find((each) => each.family === 4)
      : (acceptRa ?? clients.find((each) => each.family === 6));
  return settingOf(around, link, asks) ?? devicesOf(around, link).at(-1);
}

export function sourceOfAddress(around: Surroundings, own: OwnAddress): Source | undefined {
  const isIt = (text: string) => isAddress(text) && address(text) === own.address;
  const written = settingOf(around, own.link, ({ addresses }) => addresses.find((each) => isIt(hostOf(each.address))));
  return written ?? sourceOfLearnt(around, own.link, own.subnet);
}

/** The route of the configuration that made a way. */
export function routeOf(around: Surroundings, way: Way): Route | undefined {
  const isVia = (via = '') => via.startsWith('_') || (isAddress(via) ? address(via) === way.via : !way.via);
  const isIt = ({ to = '', via, hops = [] }: Route) => {
    const prefix = cidrOf(to);
    const leadsThere = to === 'default' ? way.to.length === 0 : prefix && new Prefix(prefix).equals(way.to);
    return leadsThere && (hops[0] ? hops.some((hop) => isVia(hop.via)) : isVia(via));
  };
  const all = devicesOf(around, way.link).flatMap(({ routes }) => routes.filter(isIt));
  const isMain = ({ table = 'main' }: Route) => /^(main|254)$/.test(table);
  return (
    all.find((each) => each.table === way.table) ??
    all.find((each) => isMain(each) === (way.table === 'main')) ??
    all[0]
  );
}

export function sourceOfWay(around: Surroundings, way: Way): Source | undefined {
  const own = around.routing.addresses.find(({ link, subnet }) => link === way.link && subnet.equals(way.to));
  return routeOf(around, way) ?? (own ? sourceOfAddress(around, own) : sourceOfLearnt(around, way.link, way.to));
}

/** Of the rules that are written down for a table, the one for a sender, or else the first. */
export function ruleFor({ devices }: Surroundings, table: unknown, sender: string): Source | undefined {
  const all = devices.flatMap(({ device }) => device.rules).filter(({ words }) => table && words.lookup === table);
  const isFor = (from: string | undefined) => from && contains(from, sender);
  return all.find(({ words }) => isFor(cidrOf(String(words.from)))) ?? all[0];
}

/** Of two settings that clash, the one that a reader meets last. */
export const laterOf = (...sources: (Source | undefined)[]): Source | undefined =>
  sources
    .filter((each) => each !== undefined)
    .toSorted(({ place: a }, { place: b }) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line)
    .at(-1);

export const macOf = ({ state }: Pick<Surroundings, 'state'>, link: string): string =>
  String(linkNamed(state, link)?.address);

/** The link that a packet left by, in the user's words. */
export const exitOf = ({ hosts }: Pick<Surroundings, 'hosts'>, departure: Departure): string =>
  [...hosts.wires.keys()].find((link) => hosts.isBy(link, departure)) ??
  (departure.wire ? wireText(departure.wire) : departure.link);
