import * as v from '../../kernel/values.ts';
import { firstHost } from '../../network/peers/addresses.ts';
import { toList, unique } from '../../support/text.ts';
import type { Device, Offer, Server } from '../describe/description.ts';
import { Networks, numbered, SPARE_IPV4, SPARE_IPV6, sparePrefixes } from './networks.ts';
import type { AssumedNic } from './nics.ts';
import { isServed, isServedWithin, type Links, type ServerPort, serve, serverPortsOf } from './server-ports.ts';
import { uplinksFor, whyNoRequest } from './uplinks.ts';

export const prefixesOf = ({ addresses }: Device): string[] =>
  addresses.flatMap(({ address }) => v.cidrOf(address) ?? []);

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

/** Whether a link says what it takes of an offer. Only then is the offer made, so that the line can be checked. */
function speaksOf({ upstream, clients }: Device, server: Server, offer: Offer | 'mtu'): boolean {
  const own = clients.filter(({ family }) => `dhcp${family}` === server);
  const isWritten = own.some(({ uses, label }) => (uses?.[offer]?.label ?? label) !== label);
  return isWritten || Boolean(upstream?.speaksOf?.[server]?.includes(offer));
}

const ofFamily = (family: v.Family, text = '') => (v.cidrOf(text) && v.familyOf(text) === family ? [text] : []);

/** The address that a link's routes name as their source, where only a lease can give it that. */
function leasedSource(link: Device, networks: Networks): string | undefined {
  if (prefixesOf(link).some((each) => v.familyOf(each) === 'inet')) return undefined;
  const sources = link.routes.flatMap(({ words }) => ofFamily('inet', String(words?.src)));
  return sources.find((each) => v.isAddress(each) && networks.isFree(`${each}/32`));
}

/** Whether a link's settings tell which network its server must lease from. */
export const tellsOfNetwork = (link: Device): boolean =>
  link.clients.length > 0 &&
  Boolean(strandedGateways(link, 'inet')[0] ?? strandedGateways(link, 'inet6')[0] ?? link.upstream?.dhcp4Server);

function dhcp4For(link: Device, networks: Networks) {
  const allowed = ofFamily('inet', link.upstream?.dhcp4Server).map((each) =>
    each.includes('/') && v.lengthOf(each) < 31 ? firstHost(each) : v.hostOf(each),
  );
  const gateways = [...allowed, ...strandedGateways(link, 'inet')];
  const source = toList(leasedSource(link, networks));
  const network = networks.take([...around([...gateways, ...source], [24, 23, 22, 20, 16, 26, 28]), ...SPARE_IPV4]);
  const router = gateways.find((gateway) => v.contains(network, gateway)) ?? firstHost(network, ...source);
  const hosts = numbered((offset) => v.hostOf(network).replace(/\d+$/, (own) => `${Number(own) + offset}`), 10, 5);
  const hasOwnMtu = link.kind !== undefined || link.stacked[0] || link.attributes.some(({ key }) => key === 'mtu');
  return {
    lease: `${[...source, ...hosts].find((host) => v.contains(network, host) && !gateways.includes(host))}/${v.lengthOf(network)}`,
    router,
    dns: [router],
    ...(speaksOf(link, 'dhcp4', 'ntp') && { ntp: [router] }),
    ...(speaksOf(link, 'dhcp4', 'domains') && { domain: 'dhcp4.example' }),
    ...(speaksOf(link, 'dhcp4', 'mtu') && !hasOwnMtu && { mtu: 1492 }),
  };
}

/** The router and the DHCPv6 server offer different names, so that it shows which of them a link listened to. */
function ipv6For(link: Device, networks: Networks, hasDhcp6: boolean, delegated: string | undefined) {
  const allowed = ofFamily('inet6', link.upstream?.prefix).map((each) => v.networkOf(`${v.hostOf(each)}/64`));
  const prefix = networks.take([...allowed, ...around(strandedGateways(link, 'inet6'), [64]), ...SPARE_IPV6]);
  const host = (last: string) => v.hostOf(prefix).replace(/0?$/, last);
  const offers = (server: Server, last: string) => ({
    ...(speaksOf(link, server, 'dns') && { dns: [host(last)] }),
    ...(speaksOf(link, server, 'ntp') && server === 'dhcp6' && { ntp: [host('123')] }),
    ...(speaksOf(link, server, 'domains') && { domains: [`${server}.example`] }),
  });
  const [router] = ofFamily('inet6', link.upstream?.router).filter((each) => v.contains('fe80::/10', each));
  const dhcp6 = { lease: host('d6c'), ...(delegated && { prefix: delegated }), ...offers('dhcp6', '653') };
  return {
    ...(router && { addresses: [`${v.hostOf(router).replace(/::$/, '::1')}/64`] }),
    ra: { prefix, ...offers('ra', '53') },
    ...(hasDhcp6 && { dhcp6 }),
  };
}

/** The prefix that a link hints at, or else one with room for the id of every subnet. */
function prefixToDelegate({ upstream }: Device, plannedLinks: Device[], networks: Networks): string {
  const [hint] = ofFamily('inet6', upstream?.hint).filter((each) => v.lengthOf(each) >= 20 && v.lengthOf(each) <= 64);
  const most = Math.max(0, ...plannedLinks.map(({ delegation }) => Number(delegation?.subnetId?.value) || 0));
  const length = hint ? v.lengthOf(hint) : ([56, 48].find((each) => most < 2 ** (64 - each)) ?? 32);
  const hinted = hint && v.contains('2000::/3', hint) ? [v.networkOf(hint)] : [];
  return networks.take([...hinted, ...sparePrefixes(length)]);
}

export const nameOf = ({ name, id }: Device): string => name?.value ?? id;

function placeText(link: Device, serverPorts: ServerPort[]): string {
  const [name, nics] = [nameOf(link), serverPorts.map(({ nic }) => nic).join(' and ')];
  if (name === nics || name === '*') return `on ${nics}`;
  return `for ${name}, on ${serverPorts[0]?.vlan ? `VLAN ${serverPorts[0].vlan} of ` : ''}${nics}`;
}

/**
 * Adds to `links` the servers that the planned links ask for and that it lacks, and says what it added. On a machine
 * that `forwardsIpv6`, DHCP=yes starts no DHCPv6 client by itself.
 */
export function assumeServers(
  links: Links,
  plannedLinks: Device[],
  nics: AssumedNic[],
  forwardsIpv6: boolean,
): string[] {
  const given = JSON.stringify(links).match(/[\da-f.:]+\/\d+/g) ?? [];
  const own = [...given.flatMap((text) => v.cidrOf(text) ?? []), ...plannedLinks.flatMap(prefixesOf)];
  const networks = new Networks(own.filter((each) => v.lengthOf(each) > 0));
  const isNamed = (link: Device, name: string) => [nameOf(link), ...(link.alternativeNames ?? [])].includes(name);
  const uplinks = plannedLinks.flatMap((link) =>
    link.delegation ? uplinksFor(link, link.delegation, plannedLinks, isNamed) : [],
  );
  const leases = new Map<string, { dhcp4: object; all: string[]; clients: string[] }>();
  const isPort = ({ id }: Device) =>
    plannedLinks.some(
      ({ kind, ports }) => /^(bond|bridge)$/.test(kind ?? '') && ports.some(({ value }) => value === id),
    );
  // The client of a port never runs, so the links above go first.
  const assumed = plannedLinks
    .toSorted((a, b) => Number(a.kind === undefined) - Number(b.kind === undefined))
    .flatMap((link) => {
      const all = serverPortsOf(link, plannedLinks, nics);
      const clients = (family: number) => link.clients.filter((each) => each.family === family && !each.isStateless);
      const asks = (family: number) => clients(family).some(({ isBesides }) => !isBesides);
      const { dhcp6: ofDhcp6, ra: ofRouter } = link.upstream?.speaksOf ?? {};
      const tunesDhcp6 = ofDhcp6 && clients(6)[0] && !whyNoRequest(link) && (link.needsRouter || !forwardsIpv6);
      const hasDhcp6 = Boolean(asks(6) || tunesDhcp6 || uplinks.includes(link));
      const hasRouter =
        hasDhcp6 || link.needsRouter || ofRouter || link.acceptRa?.value || link.slaac || link.tokens?.[0];
      return (link.kind === undefined ? all.map((serverPort) => [serverPort]) : [all]).flatMap((serverPorts) => {
        const lacks = (service: string) => serverPorts.some((serverPort) => !isServed(links, serverPort, service));
        const [said, place] = [[] as string[], placeText(link, serverPorts)];
        if (asks(4) && lacks('dhcp4') && !isServedWithin(link, plannedLinks)) {
          const dhcp4 = dhcp4For(link, networks);
          serve(links, serverPorts, { dhcp4 });
          said.push(`a DHCPv4 server ${place}, which leases ${dhcp4.lease}`);
          leases.set(JSON.stringify(serverPorts), { dhcp4, all: [dhcp4.lease], clients: [nameOf(link)] });
        } else if (asks(4) && !isPort(link)) {
          // A macvlan and its parent, for instance, hear one server.
          const shared = leases.get(JSON.stringify(serverPorts));
          if (shared && !shared.clients.includes(nameOf(link))) {
            const last = shared.all.at(-1) ?? '';
            shared.all.push(last.replace(/\d+(?=\/)/, (host) => `${Number(host) + 1}`));
            shared.clients.push(nameOf(link));
            serve(links, serverPorts, { dhcp4: { ...shared.dhcp4, lease: shared.all } });
            said.push(`a further lease ${place}, ${shared.all.at(-1)}`);
          }
        }
        if (hasRouter && lacks('ra')) {
          const delegated = uplinks.includes(link) ? prefixToDelegate(link, plannedLinks, networks) : undefined;
          const servers = ipv6For(link, networks, hasDhcp6, delegated);
          serve(links, serverPorts, servers);
          said.push(`a router ${hasDhcp6 ? 'and a DHCPv6 server ' : ''}${place}, for ${servers.ra.prefix}`);
          if (delegated) said.push(`a provider ${place}, which delegates ${delegated}`);
        }
        return said;
      });
    });
  return unique(assumed);
}
