import { type Entry, field } from '../../kernel/grammar.ts';
import { hasCarrier, isUp, type Link } from '../../kernel/links.ts';
import { linkNamed } from '../../kernel/state.ts';
import { TABLE_NAMES, type TableName, tables } from '../../kernel/tables/registry.ts';
import { hopsOf } from '../../kernel/tables/route-lines.ts';
import { show } from '../../scenario/expect/links.ts';
import { linkOf } from '../../scenario/expect/sysctl.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { valuesOf } from '../../scenario/systemd/section.ts';
import { lastOfEach } from '../../support/text.ts';
import { SHOWN_IF_SET, steadyAttributes } from './link-attributes.ts';
import type { Reading } from './reading.ts';
import { followsArrival, StableView, without } from './stable-view.ts';

/** One thing that a machine has, without what is left to chance. */
export interface Fact {
  /** The key of `expect` that speaks of it. */
  key: TableName | 'links' | 'sysctl' | 'networkd' | 'wireguard';
  line: string;
  link?: string | undefined;
  /** Of a table. */
  entry?: Entry;
  /** Of anything else but a link as a whole, such as `mtu` and `1400`. */
  name?: string;
  value?: string;
}

/** These follow from other facts, from the link's ports, or from what the link has been through. */
const DERIVED =
  /^(operstate|qdisc|promiscuity|allmulti|inet6_addr_gen_mode|permaddr|m(in|ax)_mtu|tso_\w+|root_path_cost|numqueues|reserved_bits|macaddr_\w+)$|^port\.(kind|state|mii_status|link_failure_count|perm_hwaddr|config_pending|ad_\w+|table)$/;

const DERIVED_FLAGS = /^(UP|LOWER_UP|NO-CARRIER|M-DOWN|DORMANT|MASTER|SLAVE)$/;

function attributesOf(link: Link): Record<string, string> {
  // A port's cost follows its speed, and a bond has the speed of the ports that it had at that moment.
  const isOfBond = (name: string) => name === 'port.cost' && /^(bond|vlan)$/.test(link.kind ?? '');
  const own = Object.entries(steadyAttributes(link)).filter(([name]) => !DERIVED.test(name) && !isOfBond(name));
  return {
    ...Object.fromEntries(SHOWN_IF_SET.map((name) => [name, 'none'])),
    ...Object.fromEntries(own.map(([name, value]) => [name, show(Array.isArray(value) ? value.toSorted() : value)])),
    flags: link.flags.filter((flag) => !DERIVED_FLAGS.test(flag)).join() || 'none',
    state: hasCarrier(link) ? 'up' : isUp(link) ? 'no-carrier' : 'down',
  };
}

/** An attribute that only one side tells is no difference: a port has its own, and another `ip` prints others. */
function linkFacts(own: Reading, other: Reading): Fact[] {
  return own.state.links.flatMap((each): Fact[] => {
    const [link, twin] = [each.ifname, linkNamed(other.state, each.ifname)];
    const kind = each.link_netnsid === undefined ? each.kind : undefined;
    if (!twin || twin.kind !== each.kind) return [{ key: 'links', link, line: `the ${kind ?? 'link'} ${link}` }];
    const [mine, theirs] = [steadyAttributes(each), steadyAttributes(twin)];
    const isComparable = (name: string) =>
      SHOWN_IF_SET.includes(name) ||
      typeof mine[name] === typeof theirs[name] ||
      (own.tools === other.tools && !name.startsWith('port.'));
    const isMacChance = [own, other].every(({ state }) => followsArrival(state, link, 'address'));
    return Object.entries(attributesOf(own.randomMacs.includes(link) ? { ...each, address: 'random' } : each))
      .filter(([name]) => isComparable(name) && !(name === 'address' && isMacChance))
      .map(([name, value]) => ({ key: 'links', link, name, value, line: `${link} ${name} ${value}` }));
  });
}

function entryFacts(own: Reading, other: Reading): Fact[] {
  const files = [...own.files, ...other.files];
  const view = new StableView(own.state, files, { raced: [...own.raced, ...other.raced] });
  const written = valuesOf(allSettings(files), 'RoutingPolicyRule.Priority').map(Number);
  return TABLE_NAMES.flatMap((key) => {
    const all = view.listed(key).map((listed): Fact => {
      const entry =
        key === 'rules' && !written.includes(Number(listed.priority)) ? without(listed, 'priority') : listed;
      const link = field(entry, 'dev') ?? hopsOf(entry).map((hop) => field(hop, 'dev'))[0];
      return { key, entry, link, line: tables[key].print(entry) };
    });
    // How many addresses have been drawn from a range depends on the time that has passed.
    return lastOfEach(all, ({ entry, line }, index) => (entry?.within ? line : index));
  });
}

/** networkd sets these to do its work, and what they bring about shows in the tables. */
const PLUMBING = /\.(accept_ra|addr_gen_mode|disable_ipv6|promote_secondaries|router_solicitation_delay|\w+_count)$/;

/** One switch for forwarding throws many others, and a link's IPv6 has the link's MTU unless it is given another. */
function followsAnother(name: string, { sysctls, state }: Reading): boolean {
  const main = name.startsWith('net.ipv4.') ? 'net.ipv4.ip_forward' : 'net.ipv6.conf.all.forwarding';
  if (name.endsWith('.forwarding')) return name !== main && sysctls[name] === sysctls[main];
  if (name === 'net.ipv4.conf.all.accept_redirects') return sysctls[name] !== sysctls[main];
  return name.endsWith('.mtu') && sysctls[name] === String(linkNamed(state, linkOf(name))?.mtu);
}

function sysctlFacts(own: Reading, other: Reading): Fact[] {
  return Object.entries(own.sysctls).flatMap(([name, value]): Fact[] => {
    if (value === (other.sysctls[name] ?? value) || PLUMBING.test(name)) return [];
    const [link, both] = [linkOf(name), [own, other]];
    const isIdle = link && both.some(({ state }) => !linkNamed(state, link)?.flags.includes('UP'));
    if (isIdle || both.every((each) => followsAnother(name, each))) return [];
    return [{ key: 'sysctl', link, name, value, line: `${name} = ${value}` }];
  });
}

/** Whether a link is still "configuring" depends on its past. That it has failed does not. */
const networkdFacts = ({ state }: Reading): Fact[] =>
  Object.entries(state.networkd).flatMap(([link, status]): Fact[] => [
    ...(status.setup === 'failed' ? [{ key: 'networkd' as const, link, line: `the failure of ${link}` }] : []),
    ...(['dns', 'domains', 'route-domains', 'ntp'] as const).flatMap((name) =>
      status[name].map((value): Fact => ({ key: 'networkd', link, name, value, line: `${link} ${name} ${value}` })),
    ),
  ]);

const wireguardFacts = ({ wireguard }: Reading): Fact[] =>
  Object.entries(wireguard).flatMap(([link, { peers }]) =>
    Object.entries(peers).map(([value, peer]): Fact => {
      const line = `${link} peer ${value} allowed-ips ${peer['allowed-ips'].toSorted().join() || 'none'}`;
      return { key: 'wireguard', link, name: 'peers', value, line };
    }),
  );

/** What a machine has, as far as that can be held against another. */
export const factsOf = (own: Reading, other: Reading): Fact[] => [
  ...linkFacts(own, other),
  ...entryFacts(own, other),
  ...sysctlFacts(own, other),
  ...networkdFacts(own),
  ...wireguardFacts(own),
];
