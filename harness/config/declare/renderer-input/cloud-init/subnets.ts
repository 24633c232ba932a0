import ipaddr from 'ipaddr.js';
import { number } from '../../attribute-values.ts';
import { declareLease } from '../../lease.ts';
import { type Device, declareNames, type Reading } from '../device.ts';
import { declareListed, offeredTo } from '../dhcp-offers.ts';
import { declareRoute } from '../route.ts';
import { declareSlaac, whyNoRouter } from '../router-advertisements.ts';
import type { Value } from '../value.ts';

/** An address with its prefix length, which may be a netmask. With none, cloud-init takes 24 or 64. */
function prefixOf(owner: Value, ...keys: string[]): string | undefined {
  const [host, own] = owner.text(...keys)?.split('/') ?? [];
  if (!host || host === 'default') return host;
  const given = owner.text('prefix', 'netmask');
  const mask = own ?? given ?? (host.includes(':') ? '64' : '24');
  return `${host}/${number(mask) ?? (ipaddr.isValid(mask) ? ipaddr.parse(mask).prefixLengthFromSubnetMask() : mask)}`;
}

/** A route of version 1 or of OpenStack. One that stands by itself may be on any link. */
export function declareOldRoute({ collector }: Reading, route: Value, link?: string, metric?: string): void {
  const [to, via] = [prefixOf(route, 'destination', 'network'), route.text('gateway')?.split('/')[0]];
  declareRoute(collector, route, { to, via, link, more: { metric: route.text('metric') ?? metric } });
}

export const isManual = (subnet: Value): boolean => [subnet.text('type'), subnet.text('control')].includes('manual');

function declareDynamicIpv6(device: Device, subnet: Value, type: Value): void {
  const { collector, context, link } = device;
  const why = whyNoRouter(device);
  if (why) {
    type.skip(why);
    return;
  }
  if (/slaac|stateless/.test(type.scalar ?? '')) declareSlaac(device, type);
  else declareLease({ place: subnet.place, link, family: 6 }, context, collector);
  if (type.scalar !== 'ipv6_slaac') declareListed(device, subnet.place, 'dns', offeredTo(device, 6, 'dns'), true);
}

/** A subnet of version 1, or a network of OpenStack. */
export function declareSubnet(device: Device, subnet: Value): void {
  const { collector, context, link } = device;
  const [type = '', metric] = [subnet.text('type'), subnet.text('metric')];
  const { place } = subnet;
  if (isManual(subnet)) {
    subnet.skip('it is to be brought up by hand');
    return;
  }
  if (/^(static6?|ipv[46])$/.test(type)) {
    const [address, at] = [prefixOf(subnet, 'address', 'ip_address'), subnet.get('address', 'ip_address')];
    if (address && at) collector.declare(at.place, { addresses: [`${address} dev ${link}`] }, { link });
  } else if (/^(dhcp4?|ipv4_dhcp)$/.test(type))
    declareLease({ place, link, family: 4, route: { wanted: true, metric }, dns: true }, context, collector);
  else if (/^(dhcp6|ipv6_(dhcp|slaac|dhcpv6-state(ful|less)))$/.test(type))
    declareDynamicIpv6(device, subnet, subnet.get('type') ?? subnet);
  else subnet.get('type')?.skip(`netproof does not check a subnet of the type ${type}`);
  for (const gateway of subnet.list('gateway'))
    declareRoute(collector, gateway, { to: 'default', via: gateway.read(), link, more: { metric } });
  for (const route of subnet.list('routes')) declareOldRoute(device, route, link, metric);
  declareNames(device, 'dns', subnet.list('dns_nameservers'));
  declareNames(device, 'domains', subnet.list('dns_search'));
}

/** Names for the whole machine hold if any link has them. One that is missing is told of the first link. */
export function declareGlobalNames(
  { context, collector }: Reading,
  links: string[],
  key: 'dns' | 'domains',
  names: Value[],
) {
  for (const name of names) {
    const holder = links.find((link) => context.state.networkd[link]?.[key]?.includes(name.scalar ?? ''));
    const link = holder ?? links[0];
    if (link) declareNames({ collector, link }, key, [name]);
    else name.skip('no link has a subnet');
  }
}
