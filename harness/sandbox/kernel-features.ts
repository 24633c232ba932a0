import { existsSync } from 'node:fs';
import { QDISC_KINDS } from '../kernel/tables/qdiscs.ts';
import { readIfPresent } from '../support/host/paths.ts';
import { memo } from '../support/host/processes.ts';
import { lookUp, quote, words } from '../support/text.ts';
import type { Root } from './image/image.ts';
import { isOffered } from './known-features.ts';
import type { Sandbox } from './sandbox.ts';

/** The netdev kinds that we can look for. A kind that networkd does not know needs nothing: networkd says so itself. */
export const KINDS =
  words(`bareudp batadv bond bridge dummy erspan geneve gre gretap ifb ip6gre ip6gretap ip6tnl ipip ipvlan
  ipvtap macsec macvlan macvtap nlmon sit tap tun vcan veth vlan vrf vti vti6 vxcan vxlan wireguard xfrm`);

/** Kinds that are not made as links, or whose drivers the VM does not carry: only the host's kernel can be asked. */
const OTHER_KINDS = words('fou l2tp netdevsim ipoib wlan');

export const isKind = (name: string): boolean => KINDS.includes(name) || OTHER_KINDS.includes(name);

/** Loading these modules would add a link such as tunl0 to the host, so we use them only where they are loaded. */
// biome-ignore format: a table
const MAKE_LINKS: Record<string, string> = {
  ipip: 'ipip', sit: 'sit', gre: 'ip_gre', gretap: 'ip_gre', erspan: 'ip_gre', ip6gre: 'ip6_gre', ip6gretap: 'ip6_gre',
  ip6tnl: 'ip6_tunnel', vti: 'ip_vti', vti6: 'ip6_vti', bond: 'bonding', dummy: 'dummy', ifb: 'ifb',
};

function wouldTouchHost(feature: string): boolean {
  const module = lookUp(MAKE_LINKS, feature.replace('kind ', ''));
  if (!module || existsSync(`/sys/module/${module}`)) return false;
  return !new RegExp(`^options ${module} \\w+=0$`, 'm').test(readIfPresent('/lib/modprobe.d/systemd.conf') ?? '');
}

const PROBES: Record<string, string> = {
  'kind tun': 'ip tuntap add name p mode tun',
  'kind tap': 'ip tuntap add name q mode tap',
  'kind fou': 'ip fou show',
  'kind l2tp': 'ip l2tp show tunnel',
  'bridge VLANs': 'ip link add name r type bridge vlan_filtering 1',
  nftables: `! type nft || nft 'add table inet t; add chain inet t c { type nat hook postrouting priority 0; }; add rule inet t c masquerade'`,
  'iptables NAT': 'iptables-legacy -t nat -A POSTROUTING -j MASQUERADE',
};

/** Asked for a kind with no arguments, the kernel either makes it, complains of the arguments, or does not know it. */
function probe(feature: string, index: number): string {
  const [type, name = ''] = feature.split(' ');
  const unless = (command: string, words: string) => `[[ ! $(${command} 2>&1) =~ ${words} ]]`;
  if (type === 'congestion') return `ip route add blackhole 192.0.2.0/24 metric ${index} congctl ${quote(name)}`;
  if (type === 'qdisc' && QDISC_KINDS.includes(name))
    return unless(`tc qdisc replace dev lo root ${name}`, 'kind.is.unknown|No.such.file');
  return (
    lookUp(PROBES, feature) ??
    unless(`ip link add name p${index} type ${name}`, 'Unknown.device|not.supported|not.permitted')
  );
}

const answers = memo<boolean>();

/** Finds what the host's kernel lacks by trying it in a sandbox of the backend's own. */
export async function probeHostKernel(
  backend: string,
  features: string[],
  root: Root,
  start: () => Promise<Sandbox>,
): Promise<string[]> {
  let sandbox: Promise<Sandbox> | undefined;
  const started = memo<Sandbox>();
  const offered = features.map((feature, index) => {
    const question = `${backend} ${root.id} ${feature}`;
    const trial = async () => {
      sandbox = started('', start);
      return (await (await sandbox).channel.ask(probe(feature, index))).status === 0;
    };
    return answers(question, async () => {
      if (feature === 'udev') return true;
      if (wouldTouchHost(feature)) return false;
      // The next run may find another container engine.
      return backend === 'namespace' ? isOffered(question, trial) : trial();
    });
  });
  try {
    const found = await Promise.all(offered);
    return features.filter((_, index) => !found[index]);
  } finally {
    await sandbox?.then(
      (each) => each.stop(),
      () => undefined,
    );
  }
}

export const missingInVm = (features: string[]): string[] =>
  features.filter((feature) => /^kind (bareudp|batadv|netdevsim|ipoib|wlan)$/.test(feature));
