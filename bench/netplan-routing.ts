import { randomUUID } from 'node:crypto';
import { stringify } from 'yaml';
import { folderOf, medianOf, netproof, report } from './measure.ts';

const IPV4 = { addresses: ['192.0.2.10/24'], gateway4: '192.0.2.1' };
const IPV6 = { addresses: ['2001:db8::10/64'] };
const [TO, VIA, TO6, VIA6] = ['203.0.113.0/24', '192.0.2.2', '2001:db8:1::/64', '2001:db8::2'];

/** By the name of a test in netplan's routing.py: a link, a route of the kind that the test has, and what must come of it. */
const TESTS: Record<string, [link: object, route: object, line: string]> = {
  route_on_link: [IPV6, { to: TO6, via: VIA6, 'on-link': true }, `${TO6} via ${VIA6} onlink`],
  route_from: [IPV4, { to: TO, via: VIA, from: '192.0.2.10' }, `${TO} via ${VIA} src 192.0.2.10`],
  route_table: [
    IPV4,
    { to: TO, via: '198.18.0.1', table: 255, 'on-link': true },
    `${TO} via 198.18.0.1 table local onlink`,
  ],
  routes_v4: [IPV4, { to: TO, via: VIA, metric: 99 }, `${TO} via ${VIA} metric 99`],
  routes_v6: [
    { ...IPV6, gateway6: '2001:db8::1' },
    { to: TO6, via: VIA6, metric: 799 },
    `${TO6} via ${VIA6} metric 799`,
  ],
  per_route_mtu: [IPV4, { to: TO, via: VIA, mtu: 777 }, `${TO} via ${VIA} mtu 777`],
  per_route_congestion_window: [IPV4, { to: TO, via: VIA, 'congestion-window': 16 }, `${TO} via ${VIA} initcwnd 16`],
  link_route_v4: [IPV4, { to: TO, scope: 'link', metric: 99 }, `${TO} dev eth0 scope link metric 99`],
};

/** netplan's suite starts these two servers for each test, though none of the eight asks for a lease. */
const LINKS = {
  eth0: { peer: { dhcp4: { lease: '192.0.2.100/24', router: '192.0.2.1' } } },
  eth1: { peer: { dhcp4: { lease: '198.51.100.100/24', router: '198.51.100.1' } } },
};

/** A comment makes each input one that the cache has never seen. */
function freshScenarios(): string {
  const files = Object.entries(TESTS).map(([name, [link, route, line]]) => {
    const input = `# ${randomUUID()}\n${stringify({ network: { ethernets: { eth0: { ...link, routes: [route] } } } })}`;
    const scenario = { links: LINKS, render: { with: 'netplan', input }, expect: { routes: [line] } };
    return [`${name}.scenario.yaml`, stringify(scenario)];
  });
  return folderOf('netplan-routing', Object.fromEntries(files));
}

export async function netplanRouting(): Promise<void> {
  const run = async () => (await netproof('run', freshScenarios(), '--systemd', '257', '-j1')).ms;
  report("whole process, eight of netplan's routing tests", `${(await medianOf(9, run)).toFixed(0)} ms`);
}
