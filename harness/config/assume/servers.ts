import type { Json } from '../../kernel/grammar.ts';
import * as v from '../../kernel/values.ts';
import { firstHost } from '../../network/peers/addresses.ts';
import { InputError } from '../../support/errors.ts';
import { unique } from '../../support/text.ts';
import type { Device } from '../describe/description.ts';
import { type AssumedNic, meets, nicMatchesOf } from './nics.ts';
import { lowerOf } from './planned-links.ts';

/** Where a server must stand for a link to hear it. */
export interface ServerPort {
  nic: string;
  vlan?: number | undefined;
}

export type Links = Record<string, Json | null>;

/** A bridge hears a server on one port. A bond may send on any member, so each has the same server. */
export function serverPortsOf(link: Device, plannedLinks: Device[], nics: AssumedNic[]): ServerPort[] {
  const [nicMatch] = nicMatchesOf(link);
  if (nicMatch) return nics.filter((nic) => meets(nic, nicMatch)).map(({ name }) => ({ nic: name }));
  const others = plannedLinks.filter((other) => other !== link);
  const ports = lowerOf(link)
    .flatMap((lower) => others.find(({ id }) => id === lower) ?? [])
    .map((port) => serverPortsOf(port, others, nics))
    .filter((serverPorts) => serverPorts.length > 0);
  const serverPorts = link.kind === 'bond' ? ports.flat() : (ports[0] ?? []);
  if (link.kind !== 'vlan') return serverPorts;
  const vlan = Number(link.attributes.find(({ key }) => key === 'id')?.value);
  return vlan >= 1 && vlan <= 4094 ? serverPorts.flatMap((each) => (each.vlan ? [] : { ...each, vlan })) : [];
}

export function serve(links: Links, serverPorts: ServerPort[], servers: Json): void {
  for (const { nic, vlan } of serverPorts) {
    const peer = (links[nic]?.peer ?? {}) as Json;
    const vlans = (peer.vlans ?? {}) as Record<number, Json>;
    const added = vlan ? { vlans: { ...vlans, [vlan]: { ...vlans[vlan], ...structuredClone(servers) } } } : servers;
    links[nic] = { ...links[nic], peer: { ...peer, ...structuredClone(added) } };
  }
}

function isServed(links: Links, { nic, vlan }: ServerPort, service: string): boolean {
  const peer = links[nic]?.peer as Json | undefined;
  return Boolean((vlan ? (peer?.vlans as Record<number, Json> | undefined)?.[vlan] : peer)?.[service]);
}

const prefixesOf = ({ addresses }: Device) => addresses.flatMap(({ address }) => v.cidrOf(address) ?? []);

/** Hands out networks that overlap neither the configuration's own nor one another. */
class Networks {
  constructor(readonly taken: string[]) {}

  isFree = (prefix: string): boolean =>
    !this.taken.some((own) => v.contains(own, v.hostOf(prefix)) || v.contains(prefix, v.hostOf(own)));

  take(candidates: string[]): string {
    const prefix = candidates.find(this.isFree);
    if (!prefix) throw new InputError('no network is free for a server to lease from; --no-servers assumes none');
    this.taken.push(prefix);
    return prefix;
  }
}

const numbered = (spell: (number: number) => string, from: number, count: number) =>
  Array.from({ length: count }, (_, index) => spell(from + index));

const SPARE_IPV4 = [
  ...numbered((number) => `192.168.${number}.0/24`, 200, 55),
  ...numbered((number) => `198.18.${number}.0/24`, 0, 256),
];
const SPARE_IPV6 = [
  ...numbered((number) => `2001:db8:${number}::/64`, 200, 300),
  ...numbered((number) => `fd00:db8:${number}::/64`, 200, 300),
];

/** The gateways that none of the link's own addresses reaches. */
const strandedGateways = (link: Device, family: v.Family) =>
  link.routes
    .flatMap(({ via = '', onLink }) =>
      !onLink && v.isAddress(via) && v.familyOf(via) === family ? v.address(via) : [],
    )
    .filter(
      (gateway) =>
        !v.isUnspecified(gateway) && !['fe80::/10', ...prefixesOf(link)].some((own) => v.contains(own, gateway)),
    );

/** Networks around the first gateway, with those that hold the most gateways first. */
function around(gateways: string[], lengths: number[]): string[] {
  const held = (prefix: string) => gateways.filter((gateway) => v.contains(prefix, gateway)).length;
  return gateways
    .slice(0, 1)
    .flatMap((gateway) => lengths.map((length) => v.networkOf(`${gateway}/${length}`)))
    .sort((a, b) => held(b) - held(a));
}

function dhcp4For(link: Device, networks: Networks): { lease: string; router: string; dns: string[] } {
  const gateways = strandedGateways(link, 'inet');
  const network = networks.take([...around(gateways, [24, 23, 22, 20, 16, 26, 28]), ...SPARE_IPV4]);
  const router = gateways.find((gateway) => v.contains(network, gateway)) ?? firstHost(network);
  const hosts = numbered((offset) => v.hostOf(network).replace(/\d+$/, (own) => `${Number(own) + offset}`), 10, 5);
  return { lease: `${hosts.find((host) => !gateways.includes(host))}/${v.lengthOf(network)}`, router, dns: [router] };
}

export const nameOf = ({ name, id }: Device): string => name?.value ?? id;

function placeText(link: Device, serverPorts: ServerPort[]): string {
  const [name, nics] = [nameOf(link), serverPorts.map(({ nic }) => nic).join(' and ')];
  if (name === nics || name === '*') return `on ${nics}`;
  return `for ${name}, on ${serverPorts[0]?.vlan ? `VLAN ${serverPorts[0].vlan} of ` : ''}${nics}`;
}

/** Adds to `links` the servers that the planned links ask for and that it lacks, and says what it added. */
export function assumeServers(links: Links, plannedLinks: Device[], nics: AssumedNic[]): string[] {
  const given = JSON.stringify(links).match(/[\da-f.:]+\/\d+/g) ?? [];
  const own = [...given.flatMap((text) => v.cidrOf(text) ?? []), ...plannedLinks.flatMap(prefixesOf)];
  const networks = new Networks(own.filter((each) => v.lengthOf(each) > 0));
  // The client of a port never runs, so the links above go first.
  const assumed = plannedLinks
    .toSorted((a, b) => Number(a.kind === undefined) - Number(b.kind === undefined))
    .flatMap((link) => {
      const all = serverPortsOf(link, plannedLinks, nics);
      return (link.kind === undefined ? all.map((serverPort) => [serverPort]) : [all]).flatMap((serverPorts) => {
        const asks = (family: number) =>
          link.clients.some((each) => each.family === family && !each.isBesides && !each.isStateless);
        const lacks = (service: string) => serverPorts.some((serverPort) => !isServed(links, serverPort, service));
        const said: string[] = [];
        if (asks(4) && lacks('dhcp4')) {
          const dhcp4 = dhcp4For(link, networks);
          serve(links, serverPorts, { dhcp4 });
          said.push(`a DHCPv4 server ${placeText(link, serverPorts)}, which leases ${dhcp4.lease}`);
        }
        if ((asks(6) || link.needsRouter || link.acceptRa?.value || link.slaac) && lacks('ra')) {
          const prefix = networks.take([...around(strandedGateways(link, 'inet6'), [64]), ...SPARE_IPV6]);
          const dhcp6 = asks(6) && { lease: v.hostOf(prefix).replace(/0?$/, 'd6c') };
          serve(links, serverPorts, { ra: { prefix }, ...(dhcp6 && { dhcp6 }) });
          said.push(`a router ${dhcp6 ? 'and a DHCPv6 server ' : ''}${placeText(link, serverPorts)}, for ${prefix}`);
        }
        return said;
      });
    });
  return unique(assumed);
}
