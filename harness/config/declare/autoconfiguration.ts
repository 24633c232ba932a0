import ipaddr from 'ipaddr.js';
import { linkNamed } from '../../kernel/state.ts';
import { contains, hostOf, isAddress, lengthOf } from '../../kernel/values.ts';
import { addressesOf } from '../../network/peers/addresses.ts';
import type { Given, Source } from '../../support/errors.ts';
import { lineOf } from './lines.ts';
import { declareUp, peerWith, type Subject } from './subject.ts';

/** Why a link does not configure IPv6 by itself, if so. */
function whyNoIpv6({ device, state, link }: Subject): string | undefined {
  const master = linkNamed(state, link)?.master;
  if (master && linkNamed(state, master)?.kind !== 'vrf') return `${link} is a port of ${master}`;
  return device.linkLocal?.value.includes('ipv6') === false ? 'link-local leaves out ipv6' : undefined;
}

/** Why a link follows no router, if so. A router is also what starts DHCPv6. */
export const whyNoRouter = (subject: Subject): string | undefined =>
  whyNoIpv6(subject) ?? (subject.device.acceptRa?.value === false ? 'accept-ra is off' : undefined);

/** The advertised prefixes that a link may make addresses from. */
function slaacPrefixes(subject: Subject): string[] {
  const ra = peerWith(subject, 'ra')?.ra;
  return ra?.autonomous === false ? [] : (ra?.prefix ?? []).filter((prefix) => lengthOf(prefix) === 64);
}

const anyIn = (prefix: string, link: string) => `within ${prefix} prefixlen 64 dev ${link} dynamic`;

function declareSlaac(subject: Subject, source: Source, addressIn: typeof anyIn): void {
  const addresses = slaacPrefixes(subject).map((prefix) => addressIn(prefix, subject.link));
  const why =
    whyNoRouter(subject) ?? (addresses.length === 0 && 'no router is known to advertise a prefix for SLAAC there');
  if (why) subject.collector.skip(source, why);
  else declareUp(subject, source, { addresses });
}

const withToken = (token: string) => (prefix: string, link: string) => {
  const partsOf = (address: string) => ipaddr.IPv6.parse(hostOf(address)).parts;
  return `${new ipaddr.IPv6([...partsOf(prefix).slice(0, 4), ...partsOf(token).slice(4)])}/64 dev ${link}`;
};

/** The kernel joins a router's default route with a static one, and then shows one protocol for both. */
function routerRoutes(subject: Subject): string[] {
  const [{ device, link }, peer] = [subject, peerWith(subject, 'ra')];
  const via = addressesOf(peer).find((address) => contains('fe80::/10', hostOf(address)));
  const hasStatic = subject.state.routes.some(
    ({ family, dst, proto }) => family === 'inet6' && /^(default|::\/0)$/.test(String(dst)) && proto !== 'ra',
  );
  if (!via || peer?.ra?.lifetime === 0 || hasStatic || device.routerTable === null) return [];
  return [lineOf('default', { via: hostOf(via), dev: link, proto: 'ra', table: device.routerTable })];
}

function declareAcceptRa(subject: Subject, setting: Given<boolean>): void {
  const [addresses, routes] = [slaacPrefixes(subject).map((each) => anyIn(each, subject.link)), routerRoutes(subject)];
  const why =
    whyNoIpv6(subject) ?? (!addresses[0] && !routes[0] && 'no router is known to advertise a route or a prefix there');
  if (why) subject.collector.skip(setting, why);
  if (!why && addresses[0]) declareUp(subject, setting, { addresses }, setting.value);
  if (!why && routes[0]) declareUp(subject, setting, { routes }, setting.value);
}

function declareLinkLocal(subject: Subject, setting: Given<string[]>): void {
  const { device, collector, link } = subject;
  const { master, flags = [] } = linkNamed(subject.state, link) ?? {};
  if (master || !flags.includes('BROADCAST') || flags.includes('NOARP')) {
    collector.skip(setting, 'it is checked only on a link that has ARP and no master');
    return;
  }
  for (const [family, range] of Object.entries({ ipv4: '169.254.0.0/16', ipv6: 'fe80::/10' })) {
    const [wanted, part] = [setting.value.includes(family), { ...setting, label: `${setting.label} for ${family}` }];
    if (device.addresses.some(({ address }) => isAddress(hostOf(address)) && contains(range, address)))
      collector.skip(part, 'a static address is link-local');
    else if (wanted && family === 'ipv4' && device.clients.some((each) => each.family === 4))
      collector.skip(part, 'beside DHCP it is only a fallback');
    else declareUp(subject, setting, { addresses: [`within ${range} dev ${link}`] }, wanted);
  }
}

/** What a link configures by itself: link-local addresses, and IPv6 from a router. */
export function declareAutoconfiguration(subject: Subject): void {
  const [{ collector, link }, { acceptRa, slaac, linkLocal, privacy, token }] = [subject, subject.device];
  if (slaac) declareSlaac(subject, slaac, anyIn);
  if (acceptRa) declareAcceptRa(subject, acceptRa);
  if (linkLocal) declareLinkLocal(subject, linkLocal);
  if (privacy && whyNoIpv6(subject)) collector.skip(privacy, whyNoIpv6(subject));
  else if (privacy)
    declareUp(subject, privacy, { sysctl: { [`net.ipv6.conf.${link}.use_tempaddr`]: privacy.value ? '2' : '0' } });
  if (token && ipaddr.IPv6.isValid(token.value)) declareSlaac(subject, token, withToken(token.value));
  else if (token) collector.skip(token, 'its value cannot be compared');
}
