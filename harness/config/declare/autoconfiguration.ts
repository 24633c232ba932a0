import ipaddr from 'ipaddr.js';
import { hasCarrier } from '../../kernel/links.ts';
import { linkNamed } from '../../kernel/state.ts';
import { contains, hostOf, isAddress, lengthOf } from '../../kernel/values.ts';
import { addressesOf } from '../../network/peers/addresses.ts';
import type { Given, Source } from '../../support/errors.ts';
import { addressWithToken } from '../assume/router-addresses.ts';
import { lineOf } from './lines.ts';
import { declareNames } from './offered-names.ts';
import { declareSeen, declareUp, peerWith, type Subject, vrfTableOf } from './subject.ts';

function whyPort({ state, link }: Subject): string | undefined {
  const master = linkNamed(state, link)?.master;
  return master && linkNamed(state, master)?.kind !== 'vrf' ? `${link} is a port of ${master}` : undefined;
}

/** Why a link does not configure IPv6 by itself, if so. */
const whyNoIpv6 = (subject: Subject): string | undefined =>
  whyPort(subject) ??
  (subject.device.linkLocal?.value.includes('ipv6') === false ? 'it is to have no link-local IPv6 address' : undefined);

function whyRefused({ device: { acceptRa, sendsRa } }: Subject): string | undefined {
  if (acceptRa) return acceptRa.value ? undefined : 'it is to accept no router';
  return sendsRa && 'it is a router itself';
}

/** Why a link follows no router, if so. A router is also what starts DHCPv6. */
export const whyNoRouter = (subject: Subject): string | undefined => whyNoIpv6(subject) ?? whyRefused(subject);

/** networkd gives these no link-local address and has them ask for no router, whatever their file says. */
const WITHOUT_AUTOCONFIGURATION = /^(vrf|wireguard|ipip|gre|sit|vti)$/;

/** Why it proves nothing that a link does not configure itself, if so. */
function whyInert({ state, link }: Subject): string | undefined {
  const own = linkNamed(state, link);
  if (!own || !hasCarrier(own)) return `${link} has no carrier`;
  return WITHOUT_AUTOCONFIGURATION.test(String(own.kind)) ? `it has no effect on a ${own.kind} link` : undefined;
}

const whyFiltered = ({ device }: Subject) =>
  device.router?.isFiltered ? "its lists may leave out the sandbox's router" : undefined;

/** The advertised prefixes that a link may make addresses from. */
function slaacPrefixes(subject: Subject): string[] {
  const ra = peerWith(subject, 'ra')?.ra;
  return ra?.autonomous === false ? [] : (ra?.prefix ?? []).filter((prefix) => lengthOf(prefix) === 64);
}

const anyIn = (prefix: string, link: string) => `within ${prefix} prefixlen 64 dev ${link} dynamic`;

const NO_PREFIX = 'no router is known to advertise a prefix for SLAAC there';

const isOff = (use: Given | undefined) => use?.value === '0';

/** An address that is asked for must be there, though the link lacks a link-local address or forwards. */
function declareSlaac(subject: Subject, source: Source, addressIn: typeof anyIn): void {
  const addresses = slaacPrefixes(subject).map((prefix) => addressIn(prefix, subject.link));
  const isUnused = isOff(subject.device.router?.uses.slaac) && 'it is to make no address from a prefix';
  const why =
    whyPort(subject) ?? whyRefused(subject) ?? whyFiltered(subject) ?? (isUnused || (!addresses[0] && NO_PREFIX));
  if (why) subject.collector.skip(source, why);
  else declareUp(subject, source, { addresses });
}

const withToken = (token: string) => (prefix: string, link: string) =>
  `${addressWithToken(prefix, token)}/64 dev ${link}`;

/** The second half of an address that is made from a MAC. */
function eui64Of(mac: unknown): string | undefined {
  const [first = 0, ...rest] = String(mac)
    .split(':')
    .map((byte) => Number.parseInt(byte, 16));
  const bytes = [...Array(8).fill(0), first ^ 2, ...rest.slice(0, 2), 0xff, 0xfe, ...rest.slice(2)];
  return rest.length === 5 ? ipaddr.fromByteArray(bytes).toString() : undefined;
}

function declareToken(subject: Subject, token: Given): void {
  const { collector, device, state, link } = subject;
  const eui64 = eui64Of(linkNamed(state, link)?.address);
  const half = token.value === 'eui64' ? eui64 : token.value;
  if (half && ipaddr.IPv6.isValid(half)) {
    declareSlaac(subject, token, withToken(half));
    return;
  }
  if (!/^prefixstable(,|$)/.test(token.value) || !eui64) {
    collector.skip(token, 'its value cannot be compared');
    return;
  }
  declareSlaac(subject, token, anyIn);
  const fromMac = slaacPrefixes(subject).map((prefix) => withToken(eui64)(prefix, link));
  if (fromMac[0] && device.tokens?.length === 1) declareUp(subject, token, { addresses: fromMac }, false);
}

/** The kernel joins a router's default route with a static one, and then shows one protocol for both. */
function routerRoutes(subject: Subject, metric?: string): string[] {
  const [{ device, link }, peer] = [subject, peerWith(subject, 'ra')];
  const via = addressesOf(peer).find((address) => contains('fe80::/10', hostOf(address)));
  const hasStatic = subject.state.routes.some(
    ({ family, dst, proto }) => family === 'inet6' && /^(default|::\/0)$/.test(String(dst)) && proto !== 'ra',
  );
  if (!via || peer?.ra?.lifetime === 0 || hasStatic) return [];
  const table = device.routerTable ?? vrfTableOf(subject);
  return [lineOf('default', { via: hostOf(via), dev: link, proto: 'ra', table, metric })];
}

/** Where there is no router to ignore, the kernel's count of the link's solicitations tells. */
function declareUnsolicited(subject: Subject, setting: Source): void {
  const { collector, details, state, link } = subject;
  const [count, own] = [details.solicitations.get(link), linkNamed(state, link)];
  const why = whyInert(subject);
  if (why || count === undefined) {
    collector.skip(setting, why ?? 'no router is known there, and it may have asked for one under other files');
    return;
  }
  // A VLAN may come up with its parent, and the kernel ask once, before networkd has seen to it.
  const holds = count <= (own?.kind === 'vlan' ? 1 : 0);
  declareSeen(subject, setting, {
    key: 'networkd',
    text: 'asks for no router',
    holds,
    found: `it has asked ${count} times`,
  });
}

function declareAcceptRa(subject: Subject, setting: Given<boolean>): void {
  const { slaac, gateway } = subject.device.router?.uses ?? {};
  const addresses = isOff(slaac) ? [] : slaacPrefixes(subject).map((each) => anyIn(each, subject.link));
  const routes = isOff(gateway) ? [] : routerRoutes(subject);
  const why =
    whyPort(subject) ??
    whyFiltered(subject) ??
    (!addresses[0] && !routes[0] && 'no router is known to advertise a route or a prefix that it takes');
  if (why && setting.value) subject.collector.skip(setting, why);
  else if (why) declareUnsolicited(subject, setting);
  if (!why && addresses[0]) declareUp(subject, setting, { addresses }, setting.value);
  if (!why && routes[0]) declareUp(subject, setting, { routes }, setting.value);
}

/** What the link takes of an advertisement, and where it puts the routes. */
function declareRouterUse(subject: Subject): void {
  const [{ collector, device, link }, ra] = [subject, peerWith(subject, 'ra')?.ra];
  if (!device.router) return;
  const { uses, metric, table } = device.router;
  const why = whyNoRouter(subject) ?? whyFiltered(subject) ?? (ra ? undefined : 'no router is known there');
  const declare = (given: Given | undefined, key: 'addresses' | 'routes', lines: string[], wanted = !isOff(given)) => {
    if (given && (why || !lines[0])) collector.skip(given, why ?? 'the router advertises nothing that it bears on');
    else if (given) declareUp(subject, given, { [key]: lines }, wanted);
  };
  const gatewayWith = (number?: string) => (isOff(uses.gateway) ? [] : routerRoutes(subject, number));
  // Three metrics are for routers of high, medium and low preference.
  const metrics = metric?.value.split(':') ?? [];
  const own = metrics[metrics[1] ? ['high', 'medium', 'low'].indexOf(ra?.preference ?? 'medium') : 0];
  const onLink = { dev: link, proto: 'ra', table: device.routerTable ?? vrfTableOf(subject) };
  declare(uses.gateway, 'routes', routerRoutes(subject));
  declare(
    uses.slaac,
    'addresses',
    slaacPrefixes(subject).map((each) => anyIn(each, link)),
  );
  declare(
    uses.prefix,
    'routes',
    (ra?.prefix ?? []).map((each) => lineOf(each, onLink)),
  );
  declare(metric, 'routes', Number(own) ? gatewayWith(own) : [], true);
  declare(table, 'routes', gatewayWith(), true);
  for (const offer of ['dns', 'domains'] as const) {
    const use = uses[offer];
    if (use && why) collector.skip(use, why);
    else if (use) declareNames(subject, 'ra', offer, use, ra?.[offer] ?? []);
  }
}

function declareLinkLocal(subject: Subject, setting: Given<string[]>): void {
  const { device, collector, state, link } = subject;
  const { master, flags = [] } = linkNamed(state, link) ?? {};
  const isPlain = !master && flags.includes('BROADCAST') && !flags.includes('NOARP');
  const why =
    whyInert(subject) ?? (setting.value[0] && !isPlain && 'it is checked only on a link that has ARP and no master');
  if (why) {
    collector.skip(setting, why);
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
  const [{ collector, link }, { acceptRa, slaac, linkLocal, privacy, tokens = [] }] = [subject, subject.device];
  if (slaac) declareSlaac(subject, slaac, anyIn);
  if (acceptRa) declareAcceptRa(subject, acceptRa);
  if (linkLocal) declareLinkLocal(subject, linkLocal);
  if (privacy && whyNoIpv6(subject)) collector.skip(privacy, whyNoIpv6(subject));
  else if (privacy)
    declareUp(subject, privacy, { sysctl: { [`net.ipv6.conf.${link}.use_tempaddr`]: privacy.value ? '2' : '0' } });
  for (const token of tokens) declareToken(subject, token);
  declareRouterUse(subject);
}
