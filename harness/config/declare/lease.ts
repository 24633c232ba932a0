import { linkNamed } from '../../kernel/state.ts';
import { contains, hostOf, networkOf } from '../../kernel/values.ts';
import type { Peer } from '../../scenario/scenario.ts';
import type { Given } from '../../support/errors.ts';
import { toList } from '../../support/text.ts';
import type { Client, Offer } from '../describe/description.ts';
import { whyNoRouter } from './autoconfiguration.ts';
import { lineOf } from './lines.ts';
import { declareUp, peerWith, type Subject, vrfTableOf } from './subject.ts';

/** The smallest network that has them all, since which one a client gets depends on who asks first. */
function rangeOf([first, ...others]: [string, ...string[]]): string {
  if (others.length === 0) return hostOf(first);
  const around = (length: number) => networkOf(`${hostOf(first)}/${length}`);
  let length = 32;
  while (!others.every((other) => contains(around(length), other))) length--;
  return around(length);
}

/** Declares a lease, as far as a server on the link is known to give one. */
function declareLease(subject: Subject, client: Client): void {
  const [{ collector, device, link }, { family, route, place }] = [subject, client];
  if (!subject.peersOf(link).some(({ dhcp4, dhcp6 }) => (family === 4 ? dhcp4 : dhcp6?.lease))) {
    collector.skip({ place, label: `a DHCPv${family} lease on ${link}` }, 'no server is known to give one there');
    return;
  }
  // A lease that is kept for good, as with KeepConfiguration=, is not `dynamic`.
  const server = family === 4 ? peerWith(subject, 'dhcp4')?.dhcp4 : undefined;
  const any = `within ${family === 4 ? '0.0.0.0/0' : '::/0 prefixlen 128'} dev ${link} dynamic`;
  declareUp(subject, client, { addresses: [server ? `within ${rangeOf(server.lease)} dev ${link}` : any] });
  // Classless routes take the place of the router.
  const via = server?.routes?.length || server?.options ? undefined : server?.router?.[0];
  const own = device.routes.find((each) => each.via?.startsWith('_dhcp') && /^default$|\/0$/.test(each.to ?? ''));
  if (!route || !via || (!route.wanted && own)) return;
  const words = { table: route.table ?? vrfTableOf(subject), metric: route.wanted && route.metric };
  declareUp(subject, client, { routes: [lineOf(`default via ${via} dev ${link} proto dhcp`, words)] }, route.wanted);
}

/** A DHCPv6 client waits for a router to send it to the server. Raw options may take the place of any other. */
function offersOf({ dhcp4, dhcp6, ra }: Peer, family: 4 | 6): Partial<Record<Offer, string[] | undefined>> {
  if (family === 4) return dhcp4 && !dhcp4.options ? { ...dhcp4, domains: toList(dhcp4.domain) } : {};
  return dhcp6 && !dhcp6.options && ra && (dhcp6.lease || ra.autonomous !== false) ? dhcp6 : {};
}

/** Declares what the link takes of an offer, less what it may also get in another way. */
function declareOffer(subject: Subject, client: Client, offer: Offer, use: Given): void {
  const [{ collector, device, link }, { family }] = [subject, client];
  const heard = subject
    .peersOf(link)
    .flatMap(({ dhcp4, dhcp6, ra }) => [ra?.dns, ra?.domains, family === 4 ? dhcp6?.domains : dhcp4?.domain].flat());
  const written = device.names.map(({ value }) => value);
  const others = [...written, ...heard].map((name) => name?.toLowerCase().replace(/^~/, ''));
  const peer = peerWith(subject, `dhcp${family}`);
  const names = ((peer && offersOf(peer, family)[offer]) ?? []).filter((name) => !others.includes(name.toLowerCase()));
  if (names.length === 0 && use.label !== client.label)
    collector.skip(use, 'no server is known to be the only one to offer that there');
  for (const name of names) {
    declareUp(subject, use, { networkd: { [link]: { [offer]: [name] } } }, use.value === '1');
    if (offer === 'domains' && use.value !== '1')
      declareUp(subject, use, { networkd: { [link]: { 'route-domains': [name] } } }, use.value === 'route');
  }
}

function declareLeasedMtu(subject: Subject, use: Given): void {
  const { device, collector, link } = subject;
  const server = peerWith(subject, 'dhcp4')?.dhcp4;
  const isStacked = subject.state.links.some((each) => each.link === link || each.master === link);
  if (!server?.mtu || server.mtu === 1500 || server.options)
    collector.skip(use, 'no server is known to offer another MTU');
  else if (device.attributes.some(({ key }) => key === 'mtu')) collector.skip(use, 'the link has an mtu of its own');
  else if (isStacked || linkNamed(subject.state, link)?.kind === 'vlan')
    collector.skip(use, 'another link bears on its MTU');
  else declareUp(subject, use, { links: { [link]: { mtu: server.mtu } } }, use.value === '1');
}

function declareClient(subject: Subject, client: Client): void {
  const [{ collector, link }, { uses: { mtu, ...offers } = {}, hostname }] = [subject, client];
  if (!client.isStateless) declareLease(subject, client);
  for (const [offer, use] of Object.entries(offers)) if (use) declareOffer(subject, client, offer as Offer, use);
  if (mtu) declareLeasedMtu(subject, mtu);
  const nic = peerWith(subject, 'dhcp4') && subject.nics.find((each) => each.link === link);
  if (hostname && nic) declareUp(subject, hostname, { 'dhcp-client': { [nic.name]: { hostname: hostname.value } } });
  else if (hostname) collector.skip(hostname, "only the server at a NIC's own far end tells what it was sent");
}

export function declareClients(subject: Subject): void {
  const { device, collector, link } = subject;
  for (const client of device.clients) {
    const why = client.family === 6 && whyNoRouter(subject);
    if (why) for (const each of [client, ...Object.values(client.uses ?? {})]) each && collector.skip(each, why);
    else declareClient(subject, client);
  }
  if (device.noLease && peerWith(subject, 'dhcp4'))
    declareUp(subject, device.noLease, { addresses: [`within 0.0.0.0/0 dev ${link} dynamic`] }, false);
}
