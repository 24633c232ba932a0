import { contains, hostOf, networkOf } from '../../kernel/values.ts';
import type { Place } from '../../support/errors.ts';
import type { Collector, MachineContext } from './collector.ts';

/** A DHCP client on a link. */
export interface Client {
  place: Place;
  link: string;
  family: 4 | 6;
  /** Whether it takes the server's default route, and where it puts that. Undefined leaves the route unchecked. */
  route?: { wanted: boolean; metric?: string | undefined; table?: string | undefined } | undefined;
  /** The same for the server's name servers. */
  dns?: boolean | undefined;
}

/** The smallest network that has them all, since which one a client gets depends on who asks first. */
function rangeOf([first, ...others]: [string, ...string[]]): string {
  if (others.length === 0) return hostOf(first);
  const around = (length: number) => networkOf(`${hostOf(first)}/${length}`);
  let length = 32;
  while (!others.every((other) => contains(around(length), other))) length--;
  return around(length);
}

/** Declares a lease, as far as a server on the link is known to give one. */
export function declareLease(
  { place, link, family, route, dns }: Client,
  context: MachineContext,
  collector: Collector,
): void {
  const peers = context.peersOf(link);
  const [server, another] = peers.flatMap(({ dhcp4 }) => (family === 4 && dhcp4) || []);
  if (!server && !(family === 6 && peers.some(({ dhcp6 }) => dhcp6?.lease))) {
    collector.skip(place, `a DHCPv${family} lease on ${link}`, 'no server is known to give one there');
    return;
  }
  // A lease that is kept for good, as with KeepConfiguration=, is not `dynamic`.
  const any = `within ${family === 4 ? '0.0.0.0/0' : '::/0 prefixlen 128'} dev ${link} dynamic`;
  const lease = server && !another ? `within ${rangeOf(server.lease)} dev ${link}` : any;
  collector.declare(place, { addresses: [lease] }, { link });
  if (!server || another) return;
  // Classless routes take the place of the router.
  const router = server.routes?.length || server.options ? undefined : server.router?.[0];
  if (route && router) {
    const words = [route.table && `table ${route.table}`, route.wanted && route.metric && `metric ${route.metric}`];
    const routes = [[`default via ${router} dev ${link} proto dhcp`, ...words].filter(Boolean).join(' ')];
    collector.declare(place, route.wanted ? { routes } : { absent: { routes } }, { link });
  }
  for (const address of dns === undefined ? [] : (server.dns ?? [])) {
    const networkd = { [link]: { dns: [address] } };
    collector.declare(place, dns ? { networkd } : { absent: { networkd } }, { link, among: dns });
  }
}
