import { canHave, PORT_ATTRIBUTES } from '../../kernel/link-attributes.ts';
import type { Link } from '../../kernel/links.ts';
import { isAddress, isMac, switchOf } from '../../kernel/values.ts';
import { didYouMean, lookUp, words } from '../../support/text.ts';

const BOND_MODES = 'balance-rr active-backup balance-xor broadcast 802.3ad balance-tlb balance-alb';

/** By attribute, or by kind and attribute. */
const CHOICES: Record<string, string> = {
  kind: `amt bareudp batadv bond bridge can dummy erspan geneve gre gretap gtp hsr ifb ip6erspan ip6gre ip6gretap ip6tnl
    ipip ipoib ipvlan ipvtap macsec macvlan macvtap netdevsim netkit nlmon sit tun vcan veth vlan vrf vti vti6 vxcan vxlan
    wireguard xfrm`,
  'port.kind': 'bond bridge vrf batadv team',
  'port.state': 'disabled listening learning forwarding blocking active backup',
  'port.mii_status': 'up down going_down going_back',
  inet6_addr_gen_mode: 'eui64 none stable_secret random',
  vlan_protocol: '802.1q 802.1ad',
  'vlan.protocol': '802.1q 802.1ad',
  'bond.mode': BOND_MODES,
  'macvlan.mode': 'private vepa bridge passthru source',
  'macvtap.mode': 'private vepa bridge passthru source',
  'ipvlan.mode': 'l2 l3 l3s',
  'tun.type': 'tun tap',
  xmit_hash_policy: 'layer2 layer2+3 layer3+4 encap2+3 encap3+4 vlan+srcmac',
  ad_lacp_rate: 'slow fast',
  ad_select: 'stable bandwidth count',
  primary_reselect: 'always better failure',
  fail_over_mac: 'none active follow',
};

/** Why this link could never have that value, if so. `actual` is what it has, and shows the type. */
export function whyImpossible(link: Link, keys: string[], expected: unknown, actual: unknown): string | undefined {
  const [name, text] = [keys.join('.'), String(expected)];
  if (expected === null || typeof expected === 'object') return undefined;
  if (actual === undefined && keys.length === 1 && !canHave(link.kind, name))
    return `a ${link.kind ?? 'NIC'} has no ${name}${PORT_ATTRIBUTES.includes(name) ? '; a port has it under "port"' : ''}`;
  const choices = words(lookUp(CHOICES, `${link.kind}.${name}`) ?? lookUp(CHOICES, name) ?? '');
  if (choices.length > 0)
    return choices.includes(text.toLowerCase()) ? undefined : `no ${name} is "${text}"${didYouMean(text, choices)}`;
  if (typeof actual === 'boolean' && !switchOf(text)) return `${name} is on or off`;
  if (typeof actual === 'number' && !/^(-?[\d.]+|0x[\da-f]+|inherit|auto)$/i.test(text) && !switchOf(text))
    return `${name} is a number`;
  const isPlace = (value: string) => isMac(value) || isAddress(value);
  if (typeof actual === 'string' && isPlace(actual) && !isPlace(text) && text !== 'any')
    return `"${text}" is no address`;
  return undefined;
}
