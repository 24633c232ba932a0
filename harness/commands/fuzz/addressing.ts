import type { Json } from '../../kernel/grammar.ts';
import { all, has, one, picked, type Trait } from './traits.ts';

export interface Address {
  trait: Trait;
  ipv6: boolean;
  host: string;
  length: number;
  /** What other hosts of its subnet start with. */
  stem: string;
}

export interface Route {
  trait: Trait;
  ipv6: boolean;
  to: string;
  via?: string | undefined;
  /** It is written as a gateway of the link, and not as a route. */
  asGateway: boolean;
  /** The address whose subnet it belongs to. */
  subnet?: Address | undefined;
  /** By netplan's names. */
  more: Json;
}

/** Link `n` counts from 1, and has 10.n.0.0/16 and 2001:db8:n::/48 to itself. */
export const stemOf = (n: number, subnet: number, ipv6: boolean): string =>
  ipv6 ? `2001:db8:${n}:${subnet}::` : `10.${n}.${subnet}.`;

/** The subnet that a link's servers give out. */
export const SERVED = 200;

export const addressesOf = (link: Trait, n: number): Address[] =>
  all(link, 'address').map((trait, index) => {
    const ipv6 = has(trait, 'ipv6');
    const stem = stemOf(n, index + 1, ipv6);
    const length = has(trait, 'narrow') ? (ipv6 ? 128 : 32) : ipv6 ? 64 : (picked(trait, 24, 24, 25, 28) as number);
    return { trait, ipv6, host: `${stem}10`, length, stem };
  });

export const defaultOf = (ipv6: boolean): string => (ipv6 ? '::/0' : '0.0.0.0/0');

const hostRoute = (host: string) => `${host}/${host.includes(':') ? 128 : 32}`;

type Way = 'subnet' | 'off-subnet' | 'behind-device' | 'on-link' | 'link-local-gateway' | 'leased-gateway' | 'device';

/** How a route reaches its gateway. Without a subnet to have one in, it needs a way of its own. */
function wayOf(route: Trait, link: Trait, ipv6: boolean, subnet: Address | undefined): Way | undefined {
  if (has(route, 'device')) return 'device';
  if (has(one(one(route, 'default'), 'gateway'), 'off-subnet')) return 'off-subnet';
  const next = link.has[link.has.indexOf(route) + 1];
  if (has(route, 'behind-device') && has(next, 'to-gateway')) return 'behind-device';
  if (has(route, 'on-link')) return 'on-link';
  if (ipv6 && has(route, 'link-local-gateway')) return 'link-local-gateway';
  // With the lease's routes in another table, nothing in the main one leads to its subnet.
  const isLeased = has(link, 'dhcp4') && !has(one(link, 'dhcp4'), 'DHCPv4.RouteTable=50');
  if (!ipv6 && has(route, 'leased-gateway') && isLeased) return 'leased-gateway';
  // The kernel takes a gateway only in the scope that it has by default.
  if (!ipv6 && has(route, 'scope')) return 'device';
  // Beside a lease there is a plain route too, so that a fault of every route there comes to one input.
  return subnet ? 'subnet' : !ipv6 && has(link, 'dhcp4') ? 'device' : undefined;
}

/** A route that delivers to the machine itself would make gateways local, unless its network is one of its own. */
function typeOf(route: Trait, ipv6: boolean): string | undefined {
  const type = one(route, 'type');
  if (!has(type, 'delivering') || has(route, 'default') || has(route, 'twin'))
    return picked(type, 'blackhole', 'unreachable', 'prohibit', 'throw');
  return ipv6 ? 'local' : picked(type, 'local', 'broadcast', 'anycast', 'multicast');
}

function attributesOf(route: Trait, id: number, ipv6: boolean, way: Way, source: Address | undefined): Json {
  const [metric, type] = [one(route, 'metric'), typeOf(route, ipv6)];
  const common = {
    metric: metric && (has(metric, 'zero') && !ipv6 ? 0 : 200 + id),
    table: picked(one(route, 'table'), 100, 200, 1000),
  };
  if (type && way === 'subnet') return { type, ...common };
  return {
    ...common,
    'on-link': way === 'on-link' || undefined,
    from: picked(one(route, 'from'), source?.host),
    scope: !ipv6 && way === 'device' ? picked(one(route, 'scope'), 'host') : undefined,
    mtu: picked(one(route, 'mtu'), 1280, 1300),
    'congestion-window': picked(one(route, 'congestion-window'), 20),
    'advertised-receive-window': picked(one(route, 'advertised-receive-window'), 30),
    'advertised-mss': picked(one(route, 'advertised-mss'), 1200),
  };
}

const slotOf = (to: string, { table, metric }: Json) => [to, table, metric || 0].join();

/** The routes that can work. `taken` has the machine's routes so far, since no two may compete. */
export function routesOf(link: Trait, n: number, addresses: Address[], taken: Set<string>): Route[] {
  const routes: Route[] = [];
  for (const [index, trait] of all(link, 'route').entries()) {
    if (has(trait, 'to-gateway') && has(link.has[link.has.indexOf(trait) - 1], 'behind-device')) continue;
    const [ipv6, id] = [has(trait, 'ipv6'), 10 * n + index];
    const own = addresses.filter((address) => address.ipv6 === ipv6);
    const wide = own.find((address) => !has(address.trait, 'narrow'));
    const way = wayOf(trait, link, ipv6, wide);
    if (!way || !(own.length > 0 || (!ipv6 && has(link, 'dhcp4')))) continue;
    const subnet = way === 'subnet' ? wide : own[0];
    const attributes = attributesOf(trait, id, ipv6, way, own[0]);
    const stem = ipv6 ? `2001:db8:f${id}::` : `172.16.${id}.`;
    const plain = has(trait, 'host') ? hostRoute(`${stem}7`) : ipv6 ? `${stem}/64` : `${stem}0/24`;
    const twin = has(trait, 'twin') ? routes.findLast((other) => other.ipv6 === ipv6)?.to : undefined;
    const wanted = has(trait, 'default') ? defaultOf(ipv6) : twin;
    const isGateway = has(one(trait, 'default'), 'gateway') && subnet && way !== 'device' && way !== 'on-link';
    const more = isGateway ? {} : attributes;
    const to = wanted && !taken.has(slotOf(wanted, more)) ? wanted : plain;
    if (way === 'off-subnet' && (to === plain || !isGateway)) continue;
    taken.add(slotOf(to, more));
    const near: Partial<Record<Way, string>> = {
      subnet: `${wide?.stem}${index + 1}`,
      'link-local-gateway': `fe80::${index + 1}`,
      'leased-gateway': `${stemOf(n, SERVED, false)}${index + 2}`,
    };
    const far = ipv6 ? `2001:db8:ee::${id}` : `198.51.100.${id}`;
    const nowhere = picked(one(one(trait, 'device'), 'zero-gateway'), ipv6 ? '::' : '0.0.0.0');
    const via = more.type ? undefined : way === 'device' ? nowhere : (near[way] ?? far);
    routes.push({ trait, ipv6, to, via, asGateway: Boolean(isGateway) && to !== plain, subnet, more });
    if (way !== 'behind-device') continue;
    taken.add(slotOf(hostRoute(far), {}));
    routes.push({ trait: { ...trait, has: [] }, ipv6, to: hostRoute(far), asGateway: false, subnet, more: {} });
  }
  return routes;
}

/** By netplan's names. */
export const rulesOf = (link: Trait, n: number): { trait: Trait; values: Json }[] =>
  all(link, 'rule').map((trait, index) => {
    const [ipv6, id] = [has(trait, 'ipv6'), 10 * n + index];
    const prefix = (subnet: number) => `${stemOf(n, subnet, ipv6)}${ipv6 ? '/64' : '0/24'}`;
    const values = {
      from: has(trait, 'to') && !has(trait, 'both') ? undefined : prefix(index + 1),
      to: has(trait, 'to') || has(trait, 'both') ? prefix(index + 101) : undefined,
      table: has(trait, 'main') ? undefined : picked(trait, 100, 200, 1000),
      priority: picked(one(trait, 'priority'), 2000 + 10 * id),
      mark: picked(one(trait, 'mark'), id),
      'type-of-service': picked(one(trait, 'type-of-service'), 8, 16),
    };
    return { trait, values };
  });
