import { isAddress } from '../../kernel/values.ts';
import { words } from '../../support/text.ts';
import { asMac, type PlannedLink, servicesOf } from './planned-link.ts';

/** Splits at each colon outside the brackets of an IPv6 address. */
const fieldsOf = (value: string) => value.split(/:(?![^[]*\])/).map((field) => field.replace(/^\[|\]$/g, ''));

function ofIp(fields: string[]): Partial<PlannedLink> & { id: string } {
  const [first = '', second = '', gateway = '', mask, , device = '', last = ''] = fields;
  const isLong = fields.length > 1 && (first === '' || isAddress(first));
  const [id, method] = isLong ? [device, last] : fields.length > 1 ? [first, second] : ['', first];
  return {
    id: id || '*',
    asks: servicesOf({
      dhcp4: /^(dhcp|on|any)$/.test(method),
      dhcp6: method === 'dhcp6',
      ra: /^(auto6|either6)$/.test(method),
    }),
    addresses: isLong && first ? [`${first}/${mask || 24}`] : [],
    gateways: isLong && gateway ? [gateway] : [],
  };
}

/** The links of `ip=`, `vlan=`, `bond=`, `bridge=` and `ifname=`. */
export function linksOfCommandLine(text: string): PlannedLink[] {
  const links = new Map<string, PlannedLink>();
  const add = (link: PlannedLink) => {
    const known = links.get(link.id);
    links.set(link.id, { ...known, ...link, asks: [...(known?.asks ?? []), ...(link.asks ?? [])] });
  };
  for (const word of words(text.replaceAll('"', ''))) {
    const [, key, value = ''] = /^(ip|vlan|bond|bridge|ifname)=(.+)$/.exec(word) ?? [];
    const [id = '', ...rest] = fieldsOf(value);
    const lower = rest[0]?.split(',').filter(Boolean) ?? [];
    if (key === 'ip') add(ofIp([id, ...rest]));
    if (key === 'vlan') add({ id, lower, vlan: Number(/\d+$/.exec(id)?.[0]) });
    if (key === 'bond' || key === 'bridge') add({ id, lower, isBond: key === 'bond' });
    if (key === 'ifname') add({ id, nicMatch: { mac: asMac(rest.join(':')), becomes: id, because: word } });
  }
  return [...links.values()].map((link) =>
    link.lower || link.nicMatch ? link : { ...link, nicMatch: { name: link.id, because: 'ip=' } },
  );
}
