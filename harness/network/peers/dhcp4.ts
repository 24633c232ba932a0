import ipaddr from 'ipaddr.js';
import * as v from '../../kernel/values.ts';
import type { Peer } from '../../scenario/scenario.ts';
import { leaseTime, option } from './dnsmasq-options.ts';

export function dhcp4Lines(link: string, { dhcp4: spec }: Peer): string[] {
  if (!spec) return [];
  const [leases, length] = [spec.lease.map(v.hostOf), v.lengthOf(spec.lease[0])];
  const mask = (length: number) => ipaddr.IPv4.subnetMaskFromPrefixLength(length).toString();
  const raw = Object.entries(spec.options ?? {});
  return [
    // This lets the lease lie outside the peer's own network. The mask that the client gets is option 1.
    `shared-network=${link},${leases[0]}`,
    // dnsmasq tries its ranges in the order that they are written.
    ...leases.map((lease) => `dhcp-range=${lease},${lease},${mask(Math.min(length, 24))},${leaseTime(spec.time)}`),
    ...option(1, [mask(length)]),
    // An option with no value keeps dnsmasq from sending its own.
    'dhcp-option=28',
    ...(spec.router?.length ? option(3, spec.router) : spec.options?.['3'] ? [] : ['dhcp-option=3']),
    ...option(6, spec.dns),
    ...option(12, [spec.hostname]),
    ...option(15, [spec.domain]),
    ...option(26, [spec.mtu]),
    ...option(42, spec.ntp),
    ...option(
      121,
      spec.routes?.flatMap(({ to, via }) => [to, via]),
    ),
    ...raw.map(([name, value]) => `dhcp-option-force=${/^\d+$/.test(name) ? name : `option:${name}`},${value}`),
  ];
}

/** What the client said in the last exchange that ended with a lease. dnsmasq starts each line with the exchange's id. */
export function readClient(log: string[], leases: string, mac = ''): Record<string, string> | undefined {
  const id = log.map((line) => (line.includes(mac) ? /(\d+) DHCPACK\(/.exec(line)?.[1] : undefined)).findLast(Boolean);
  if (!id) return undefined;
  const exchange = log.filter((line) => line.includes(` ${id} `)).join('\n');
  const said = (label: string) => new RegExp(` ${id} ${label}: (.*)`).exec(exchange)?.[1];
  const values = {
    hostname: said('client provides name'),
    'vendor-class': said('vendor class'),
    'user-class': said('user class'),
    'client-id': new RegExp(`^\\d+ ${mac || '\\S+'} [\\d.]+ \\S+ ([\\da-f:]+)$`, 'm').exec(leases)?.[1],
    broadcast: String(exchange.includes(' broadcast response')),
  };
  return Object.fromEntries(Object.entries(values).filter((pair): pair is [string, string] => pair[1] !== undefined));
}
