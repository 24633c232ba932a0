import { linkNamed } from '../../../kernel/state.ts';
import { contains, hostOf, lengthOf } from '../../../kernel/values.ts';
import { addressesOf } from '../../../network/peers/addresses.ts';
import { type Device, declareWhether } from './device.ts';
import { peerWith } from './dhcp-offers.ts';
import { wordsOf } from './route.ts';
import { isTrue, type Value } from './value.ts';

/** Why a link does not configure IPv6 by itself, if so. */
export function whyNoIpv6({ entry, context, link }: Device): string | undefined {
  const master = linkNamed(context.state, link)?.master;
  if (master && linkNamed(context.state, String(master))?.kind !== 'vrf') return `${link} is a port of ${master}`;
  const families = entry.keys.get('link-local')?.items.map(({ scalar }) => scalar);
  return families && !families.includes('ipv6') ? 'link-local leaves out ipv6' : undefined;
}

/** Why a link follows no router, if so. A router is also what starts DHCPv6. */
export function whyNoRouter(device: Device): string | undefined {
  const accepts = device.entry.keys.get('accept-ra')?.scalar;
  return whyNoIpv6(device) ?? (accepts === undefined || isTrue(accepts) ? undefined : 'accept-ra is off');
}

/** The advertised prefixes that a link may make addresses from. */
export function slaacPrefixes(device: Device): string[] {
  const ra = peerWith(device, 'ra')?.ra;
  return ra?.autonomous === false ? [] : (ra?.prefix ?? []).filter((prefix) => lengthOf(prefix) === 64);
}

const slaacLines = (device: Device): string[] =>
  slaacPrefixes(device).map((prefix) => `within ${prefix} prefixlen 64 dev ${device.link} dynamic`);

export const NO_PREFIX = 'no router is known to advertise a prefix for SLAAC there';

export function declareSlaac(device: Device, source: Value): void {
  const addresses = slaacLines(device);
  const why = whyNoRouter(device) ?? (addresses.length === 0 && NO_PREFIX);
  if (why) source.skip(why);
  else declareWhether(device, source, true, { addresses });
}

/** The kernel joins a router's default route with a static one, and then shows one protocol for both. */
function routeLines(device: Device): string[] {
  const { entry, context, link, table } = device;
  const peer = peerWith(device, 'ra');
  const via = addressesOf(peer).find((address) => contains('fe80::/10', hostOf(address)));
  const hasStatic = context.state.routes.some(
    ({ family, dst, proto }) => family === 'inet6' && /^(default|::\/0)$/.test(String(dst)) && proto !== 'ra',
  );
  if (!via || peer?.ra?.lifetime === 0 || hasStatic || entry.keys.get('ra-overrides')?.keys.has('table')) return [];
  return [['default', ...wordsOf({ via: hostOf(via), dev: link, proto: 'ra', table })].join(' ')];
}

export function declareAcceptRa(device: Device): void {
  const [setting, wanted] = [device.entry.get('accept-ra'), device.entry.isOn('accept-ra')];
  if (!setting || wanted === undefined) return;
  const [addresses, routes] = [slaacLines(device), routeLines(device)];
  const why = whyNoIpv6(device);
  if (why || addresses.length + routes.length === 0) {
    setting.skip(why ?? 'no router is known to advertise a route or a prefix there');
    return;
  }
  if (addresses.length > 0) declareWhether(device, setting, wanted, { addresses });
  if (routes.length > 0) declareWhether(device, setting, wanted, { routes });
}
