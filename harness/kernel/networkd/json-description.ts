import ipaddr from 'ipaddr.js';
import * as v from '../values.ts';
import type { LinkStatus } from './link-status.ts';

interface Endpoint {
  Port?: number;
  InterfaceIndex?: number;
  ServerName?: string;
}

/** The part of a link's description that we read. networkd leaves out what is empty. */
interface Described {
  Name: string;
  AdministrativeState: string;
  OperationalState: string;
  NetworkFile?: string;
  DNS?: (Endpoint & { Address: number[]; ConfigSource: string })[];
  DNR?: (Endpoint & { Addresses?: number[][]; Transports?: string[] })[];
  NTP?: ({ Address: number[] } | { Server: string })[];
  SearchDomains?: { Domain: string }[];
  RouteDomains?: { Domain: string }[];
  DNSSECNegativeTrustAnchors?: { DNSSECNegativeTrustAnchor: string }[];
  DNSSettings?: Partial<Record<'LLMNR' | 'MDNS', string>>[];
  DHCPv4Client?: { Lease?: { Message?: { options?: { tag: number; data: string }[] } } };
}

const TIMEZONE_OPTION = 101;

export const addressOf = (bytes: number[]): string => v.address(ipaddr.fromByteArray(bytes).toString());

/** A server as `DNS=` spells it. */
export function server(bytes: number[], { Port, InterfaceIndex, ServerName }: Endpoint): string {
  const host = addressOf(bytes);
  const withPort = host.includes(':') ? `[${host}]:${Port}` : `${host}:${Port}`;
  const zone = InterfaceIndex && v.contains('fe80::/10', host) ? `%${InterfaceIndex}` : '';
  return `${Port ? withPort : host}${zone}${ServerName ? `#${ServerName}` : ''}`;
}

/** Of the encrypted resolvers that a network announces, networkd passes on those with DNS over TLS, after `DNS=`. */
function serversOf({ DNS = [], DNR = [] }: Described): string[] {
  const plain = DNS.map((each) => server(each.Address, each));
  const encrypted = DNR.filter(({ Transports }) => Transports?.includes('dot')).flatMap((resolver) =>
    (resolver.Addresses ?? []).map((bytes) => server(bytes, resolver)),
  );
  // What is set at run time replaces all others.
  if (DNS.some(({ ConfigSource }) => ConfigSource === 'runtime')) return plain;
  return plain.toSpliced(DNS.filter(({ ConfigSource }) => ConfigSource === 'static').length, 0, ...encrypted);
}

function timezoneOf({ DHCPv4Client }: Described): string | null {
  const parts = DHCPv4Client?.Lease?.Message?.options?.filter(({ tag }) => tag === TIMEZONE_OPTION) ?? [];
  const text = Buffer.from(parts.map(({ data }) => data).join(''), 'hex').toString();
  return text.replace(/\0$/, '') || null;
}

function statusOf(link: Described): LinkStatus {
  const setting = (name: 'LLMNR' | 'MDNS') => link.DNSSettings?.find((each) => each[name])?.[name] ?? null;
  const domains = (list: Described['SearchDomains'] = []) => list.map(({ Domain }) => Domain);
  return {
    setup: link.AdministrativeState,
    operational: link.OperationalState,
    file: link.NetworkFile ?? null,
    dns: serversOf(link),
    domains: domains(link.SearchDomains),
    'route-domains': domains(link.RouteDomains),
    ntp: (link.NTP ?? []).map((each) => ('Server' in each ? each.Server : addressOf(each.Address))),
    llmnr: setting('LLMNR'),
    mdns: setting('MDNS'),
    dnssec: null,
    'dnssec-nta': (link.DNSSECNegativeTrustAnchors ?? []).map((each) => each.DNSSECNegativeTrustAnchor),
    timezone: timezoneOf(link),
    leased: link.DHCPv4Client?.Lease !== undefined,
  };
}

/**
 * Reads networkd's description, which `networkctl list --json=short` prints too, by link name. Up to systemd 261 at least it lacks `DNSSEC=`, and
 * before 261 the lease's time zone. Those read as null.
 */
export function readDescription(json: string): Record<string, LinkStatus> {
  const { Interfaces = [] } = JSON.parse(json) as { Interfaces?: Described[] };
  return Object.fromEntries(Interfaces.map((link) => [link.Name, statusOf(link)]));
}
