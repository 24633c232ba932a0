import { placeIn, type Setting } from '../../../scenario/systemd-files.ts';
import { groupBy, lookUp } from '../../../support/text.ts';
import type { Collector, MachineContext } from '../collector.ts';

const ANY = /^/;
const DHCP = /^(Use[A-Z]|Route(Metric|Table)$|ClientIdentifier$|Hostname$)/;

/** The keys that hold one value, by section. Any other may be a list. */
// biome-ignore format: a table
const SINGLE: Record<string, RegExp> = {
  Route: /^(?!MultiPathRoute$)/, Address: /^(?!NFTSet$)/, NextHop: /^(?!Group$)/, WireGuardPeer: /^(?!AllowedIPs$)/,
  RoutingPolicyRule: ANY, Neighbor: ANY, NetDev: ANY, Peer: ANY, VXLAN: ANY, Tunnel: ANY, VRF: ANY, Bridge: ANY, WireGuard: ANY,
  VLAN: /^(?!.*Maps$)/, Bond: /^(?!ARPIPTargets$)/, Link: /^(MTUBytes|MACAddress|Name|ActivationPolicy|RequiredForOnline)$/,
  Network: /^(DHCP|DHCPServer|Bridge|Bond|VRF|LinkLocalAddressing|IPv6AcceptRA|IPv6SendRA|IPMasquerade)$/,
  DHCP, DHCPv4: DHCP, DHCPv6: DHCP,
};

const ONE_THING_EACH = /^(Route|Address|NextHop|WireGuardPeer|RoutingPolicyRule|Neighbor)$/;

/** A value that a later line of the same file replaces. A drop-in, or an empty value, replaces one on purpose. */
export function reportOverwritten(settings: Setting[], { files }: MachineContext, collector: Collector): void {
  const single = settings.filter(({ section, key }) => lookUp(SINGLE, section)?.test(key));
  const slotOf = ({ path, section, sectionLine, key }: Setting) =>
    [path, section, ONE_THING_EACH.test(section) && sectionLine, key].join();
  for (const same of groupBy(single, slotOf).values()) {
    const last = same.at(-1) as Setting;
    for (const { path, line, key, value, section } of same.slice(same.findLastIndex((each) => each.value === '') + 1)) {
      if (value === last.value) continue;
      const hint = ONE_THING_EACH.test(section) ? `; each needs a [${section}] of its own` : '';
      const by = placeIn(files, path, last.line).line;
      collector.fault(
        placeIn(files, path, line),
        'replaced',
        `${key}=${value} is overwritten by ${key}=${last.value} at line ${by}${hint}`,
      );
    }
  }
}
