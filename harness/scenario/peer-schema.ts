import { z } from 'zod';
import * as v from '../kernel/values.ts';
import { words } from '../support/text.ts';
import { choice, duration, flag, mapping, oneOrMore, parsed, text } from '../support/yaml/schema-fields.ts';
import { fileSchema } from './files.ts';
import { namesSchema } from './names-schema.ts';

const ofFamily = (family: v.Family, read: v.Value) =>
  parsed((value) => {
    const result = read(value);
    if (v.familyOf(result) !== family) throw new Error(`"${value}" is not ${family === 'inet' ? 'IPv4' : 'IPv6'}`);
    return result;
  });

const [ipv4, ipv6] = [ofFamily('inet', v.address), ofFamily('inet6', v.address)];

/** These go into dnsmasq's own file, where a line break would start another directive. */
const domain = text.pipe(z.string().regex(/^[\w.-]+$/, 'this is not a domain name'));
const options = z
  .record(
    z.string().regex(/^[\w-]+$/, "an option is a number, or dnsmasq's name for it"),
    text.pipe(z.string().regex(/^\P{Cc}*$/u, 'an option is one line')),
  )
  .describe("Further DHCP options, by number, with values in dnsmasq's syntax, as in `{ 101: '\"Europe/Lisbon\"' }`");

const mtu = z.int().min(68).max(65535);

const classlessRoute = parsed((value) => {
  const [to = '', via, gateway, extra] = words(value);
  if (extra || (via && (via.toLowerCase() !== 'via' || !gateway)))
    throw new Error(`expected "PREFIX via GATEWAY", not "${value}"`);
  const route = {
    to: v.network(to.toLowerCase() === 'default' ? '0.0.0.0/0' : to),
    via: v.address(gateway ?? '0.0.0.0'),
  };
  if (`${route.to}${route.via}`.includes(':')) throw new Error(`"${value}" is not IPv4`);
  return route;
});

/** A lease of one or two addresses is served as a part of its /24. */
const poolOf = (lease: string) =>
  `${v.networkOf(v.lengthOf(lease) > 30 ? `${v.hostOf(lease)}/24` : lease)} ${v.lengthOf(lease)}`;

const leases = oneOrMore(ofFamily('inet', (value) => v.cidr(value.includes('/') ? value : `${value}/24`)))
  .refine((all) => all.length > 0, 'give at least one address')
  .refine((all) => new Set(all).size === all.length, 'an address is listed twice')
  .refine((all) => new Set(all.map(poolOf)).size < 2, 'the addresses must be in one network, with one prefix length')
  .transform((all) => all as [string, ...string[]]);

const dhcp4 = mapping({
  lease: leases.describe(
    'The address to hand out, such as 192.0.2.10/24, or several that are given to clients in turn. It may be a /32',
  ),
  router: oneOrMore(ipv4).optional().describe('The default gateway. Without this key the server sends none'),
  dns: oneOrMore(ipv4).optional().describe('The name servers'),
  ntp: oneOrMore(ipv4).optional().describe('The time servers'),
  domain: domain.optional().describe("The client's domain"),
  hostname: domain.optional().describe("The client's host name"),
  routes: oneOrMore(classlessRoute).optional().describe('Classless static routes, as "PREFIX via GATEWAY"'),
  mtu: mtu.optional().describe('The MTU that clients are to use'),
  time: duration
    .pipe(z.number().min(120_000, 'dnsmasq gives no lease shorter than 2min'))
    .optional()
    .describe('How long a lease lasts, which is at least 2min. Default: 1h'),
  options: options.optional(),
});

const network6 = ofFamily('inet6', v.network);

const dhcp6 = mapping({
  lease: ofFamily('inet6', (value) => v.hostOf(v.cidr(value)))
    .optional()
    .describe('The address to hand out. With neither this nor a prefix, the server gives information only'),
  prefix: network6
    .refine((prefix) => v.lengthOf(prefix) > 0, 'this is too wide to delegate')
    .optional()
    .describe('A prefix to delegate to the client'),
  dns: oneOrMore(ipv6).optional().describe('The name servers'),
  ntp: oneOrMore(ipv6).optional().describe('The time servers'),
  domains: oneOrMore(domain).optional().describe('The search domains'),
  time: dhcp4.shape.time,
  options: options.optional(),
});

const preference = choice(['low', 'medium', 'high'])
  .optional()
  .describe('The preference: low, medium or high. Default: medium');

const lifetime = z
  .union([
    duration.pipe(z.number().max(2 ** 31 * 1000 - 1000, 'this is too long: write forever')),
    choice(['forever', 'infinity']).transform(() => Number.POSITIVE_INFINITY),
  ])
  .optional();

const advertisedPrefix = mapping({
  prefix: network6
    .refine((prefix) => !prefix.startsWith('::/'), 'radvd would take this for all prefixes of its link')
    .describe('The prefix, which is advertised as on-link'),
  valid: lifetime.describe(
    'The valid lifetime, as a time or "forever". Default: 1h, or the preferred lifetime if that is longer',
  ),
  preferred: lifetime.describe(
    'The preferred lifetime, as a time or "forever". 0 deprecates the prefix. Default: the valid lifetime',
  ),
  autonomous: flag
    .optional()
    .describe('Whether clients may make their own addresses from this prefix. Default: the value of ra.autonomous'),
}).refine(({ valid, preferred }) => valid === undefined || (preferred ?? 0) <= valid, {
  path: ['preferred'],
  message: 'a prefix cannot be preferred for longer than it is valid',
});

const advertisedRoute = mapping({
  to: ofFamily('inet6', (value) => v.network(value.toLowerCase() === 'default' ? '::/0' : value)).describe(
    'The destination, which is a prefix or default',
  ),
  lifetime: lifetime.describe(
    'The lifetime of the route, as a time or "forever". 0 withdraws the route. Default: 30min',
  ),
  preference,
});

const ra = mapping({
  prefix: oneOrMore(network6).optional().describe('The prefix to advertise, or a list of them'),
  prefixes: z.array(advertisedPrefix).optional().describe('Prefixes with lifetimes and flags of their own'),
  routes: z.array(advertisedRoute).optional().describe('Routes to advertise, with this router as their gateway'),
  lifetime: duration
    .optional()
    .describe("The router's lifetime. 0 means that it is not a default router. Default: 30min"),
  autonomous: flag.optional().describe('Whether clients may make their own addresses from the prefix. Default: true'),
  preference,
  mtu: mtu.optional().describe('The MTU that clients are to use'),
  dns: oneOrMore(ipv6).optional().describe('The name servers'),
  domains: oneOrMore(domain).optional().describe('The search domains'),
});

const segment = {
  addresses: oneOrMore(parsed(v.cidr)).optional().describe("The peer's own addresses"),
  dhcp4: dhcp4.optional().describe('Runs a DHCPv4 server'),
  dhcp6: dhcp6.optional().describe('Runs a DHCPv6 server'),
  ra: ra.optional().describe('Sends IPv6 router advertisements'),
};

type Segment = { ra?: z.output<typeof ra> | undefined; dhcp6?: z.output<typeof dhcp6> | undefined };

export const asksForKea = ({ dhcp6 }: Segment): boolean => dhcp6?.prefix !== undefined;

/** dnsmasq cannot set the managed flag for a DHCPv6 server that is not itself. */
export const asksForRadvd = (own: Segment): boolean =>
  asksForKea(own) || own.ra?.prefixes !== undefined || own.ra?.routes !== undefined;

/** Refuses what only dnsmasq can do, in a peer where Kea or radvd takes its place. */
function checkServers(peer: Segment & { vlans?: Record<string, Segment> | undefined }, context: z.RefinementCtx): void {
  const tagged = Object.entries(peer.vlans ?? {});
  const all = [peer, ...tagged.map(([, own]) => own)];
  for (const [index, { dhcp6, ra }] of all.entries()) {
    const refuse = (path: string[], message: string) =>
      context.addIssue({
        code: 'custom',
        path: [...(index > 0 ? ['vlans', tagged[index - 1]?.[0] ?? ''] : []), ...path],
        message,
      });
    if (dhcp6?.options && all.some(asksForKea))
      refuse(['dhcp6', 'options'], "these are in dnsmasq's syntax, and a peer that delegates a prefix runs Kea");
    if (!ra || !all.some(asksForRadvd)) continue;
    if (ra.mtu && (ra.mtu < 1280 || ra.mtu > 1500))
      refuse(['ra', 'mtu'], 'this peer runs radvd, which advertises an MTU from 1280 to 1500');
    if (ra.lifetime && (ra.lifetime < 4000 || ra.lifetime > 9_000_000))
      refuse(['ra', 'lifetime'], 'this peer runs radvd, whose lifetime is 0, or from 4s to 150min');
    const prefixes = [...(ra.prefix ?? []), ...(ra.prefixes ?? []).map(({ prefix }) => prefix)];
    if (new Set(prefixes).size < prefixes.length) refuse(['ra'], 'a prefix is listed twice');
  }
}

const hasPrefix = (peer: Segment) => !peer.ra || peer.ra.prefix?.length || peer.dhcp6?.lease || asksForRadvd(peer);
const NO_PREFIX = { path: ['ra'], message: 'give a prefix, or a dhcp6 lease to take one from' };

const vlanId = z.string().refine((id) => /^[1-9]\d*$/.test(id) && Number(id) <= 4094, 'a VLAN id is from 1 to 4094');

export const peerSchema = mapping({
  ...segment,
  names: namesSchema.optional(),
  vlans: z
    .record(vlanId, mapping(segment).refine(hasPrefix, NO_PREFIX))
    .optional()
    .describe(
      'Maps a VLAN id to the addresses, dhcp4, dhcp6 and ra on that tagged VLAN. The keys beside it serve untagged frames',
    ),
  files: z
    .record(z.string().regex(/^[^/]/, "a peer's files have relative names"), fileSchema)
    .optional()
    .describe(
      "Runs a second networkd of the machine's version, with the host name peer and these files, whose names must be relative",
    ),
})
  .refine(hasPrefix, NO_PREFIX)
  .superRefine(checkServers, { when: ({ issues }) => issues.length === 0 })
  .describe('The machine at the far end of the link, and the servers that it runs');

export type PeerSpec = z.output<typeof peerSchema>;
