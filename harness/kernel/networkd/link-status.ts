import { words } from '../../support/text.ts';

/** What networkd says of a link. The keys are those of a `networkd` expectation. */
export interface LinkStatus {
  setup: string;
  operational: string;
  /** The path of the .network file that matched. */
  file: string | null;
  dns: string[];
  domains: string[];
  'route-domains': string[];
  ntp: string[];
  llmnr: string | null;
  mdns: string | null;
  dnssec: string | null;
  'dnssec-nta': string[];
  /** The time zone in the DHCPv4 lease. */
  timezone: string | null;
  /** Whether it holds a DHCPv4 lease. */
  leased: boolean;
}

export const SETUP_STATES = words('pending initialized configuring configured unmanaged failed linger');

export const OPERATIONAL_STATES = words(
  'missing off no-carrier dormant degraded-carrier carrier degraded enslaved routable',
);

/** Reads /run/systemd/netif/links/N, followed by the link's lease file if it has one. */
export function readStatus(text: string): LinkStatus {
  const values = new Map<string, string>();
  for (const [, key = '', value = ''] of text.matchAll(/^(\w+)=(.*)$/gm)) {
    if (!values.has(key)) values.set(key, value);
  }
  const one = (key: string) => values.get(key) || null;
  const many = (key: string) => words(values.get(key) ?? '');
  return {
    setup: one('ADMIN_STATE') ?? 'pending',
    operational: one('OPER_STATE') ?? 'missing',
    file: one('NETWORK_FILE'),
    dns: many('DNS'),
    domains: many('DOMAINS'),
    'route-domains': many('ROUTE_DOMAINS'),
    ntp: many('NTP'),
    llmnr: one('LLMNR'),
    mdns: one('MDNS'),
    dnssec: one('DNSSEC'),
    'dnssec-nta': many('DNSSEC_NTA'),
    timezone: one('TIMEZONE'),
    leased: values.has('DHCP_LEASE'),
  };
}
