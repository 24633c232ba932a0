import { words } from '../../support/text.ts';
import { NETWORKD_SETTINGS } from './networkd-settings.ts';
import { levelsOf } from './traits.ts';

/** cloud-init's version 2 is netplan's format, so it has netplan's keys whether or not cloud-init documents them. */
export const INPUT_FORMATS = ['netplan', 'cloud-init-v2', 'cloud-init-v1'] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];
export type Format = InputFormat | 'networkd';

interface Limits {
  /** Default: all. */
  formats?: Format[];
  /** It needs a kernel driver or an init, which a namespace may lack. */
  vm?: boolean;
  /** The first version of systemd that can carry it out. */
  since?: number;
  /** The traits that a renderer is likely to treat as it does this one. */
  kin?: string[];
}

/** A kind of trait. `odds` are the chances in 100 of a first one, a second one and so on. */
export interface Rule extends Limits {
  name: string;
  odds: number[];
  has: Rule[];
}

/** Each name may stand once, with the same odds and limits. */
const each = (names: string, odds: number, limits: Limits = {}): Rule[] =>
  words(names).map((name) => ({ name, odds: [odds], has: [], ...limits }));

const rule = (name: string, odds: number[], limits: Limits, ...has: (Rule | Rule[])[]): Rule => ({
  name,
  odds,
  has: has.flat(),
  ...limits,
});

const only = (...formats: Format[]): Limits => ({ formats });

const alike = (names: string, odds: number, limits: Limits = {}) => each(names, odds, { ...limits, kin: words(names) });

const STACKED = { kin: ['bridge', 'vlan', 'bond'] };
const OVERRIDE = {
  kin: words('route-metric use-routes use-dns use-ntp use-domains use-mtu use-hostname send-hostname hostname'),
};
const ATTRIBUTE = {
  kin: words('table on-link type from scope mtu congestion-window advertised-receive-window advertised-mss'),
};

const V1 = only('cloud-init-v1');
const V2 = only('cloud-init-v2', 'netplan');
const CLOUD_INIT = only('cloud-init-v1', 'cloud-init-v2');
const INPUTS = only(...INPUT_FORMATS);
const NOT_V1 = only('cloud-init-v2', 'netplan', 'networkd');
const NOT_V2 = only('cloud-init-v1', 'netplan', 'networkd');
const NETWORKD = only('networkd');

const settings = (owner: keyof typeof NETWORKD_SETTINGS, odds: number) =>
  each(NETWORKD_SETTINGS[owner], odds, NETWORKD);

const route = rule(
  'route',
  [65, 35, 15, 8],
  {},
  each('ipv6', 30),
  rule('default', [35], {}, each('word', 40, V2), rule('gateway', [50], {}, each('off-subnet', 40, CLOUD_INIT))),
  each('host', 12),
  each('twin', 12),
  rule('device', [12], {}, each('zero-gateway', 35)),
  each('behind-device', 12, { ...INPUTS, since: 251 }),
  each('behind-device', 12, NETWORKD),
  rule('to-gateway', [], {}),
  each('link-local-gateway', 20),
  each('leased-gateway', 25, { since: 251 }),
  rule('metric', [35], {}, each('zero', 8)),
  each('table', 18, { ...NOT_V1, ...ATTRIBUTE }),
  rule('type', [10], { ...NOT_V1, ...ATTRIBUTE }, each('delivering', 40)),
  each('on-link from scope mtu congestion-window advertised-receive-window', 10, { ...NOT_V1, ...ATTRIBUTE }),
  each('advertised-mss', 10, { ...NOT_V1, ...ATTRIBUTE, since: 248 }),
  each('netmask', 30, V1),
  each('network prefix', 15, V1),
  each('global', 10, V1),
  each('last-subnet', 20, V1),
  settings('route', 4),
);

const dhcp4 = rule(
  'dhcp4',
  [25],
  {},
  each('route-metric', 30, OVERRIDE),
  each('use-routes use-dns use-ntp use-domains use-mtu use-hostname send-hostname', 15, { ...NOT_V1, ...OVERRIDE }),
  // The server sends the name back, and networkd then needs systemd-hostnamed.
  each('hostname', 6, { ...NOT_V1, ...OVERRIDE, vm: true }),
  each('identifier', 12, V2),
  each('alias', 25, V1),
  settings('dhcp4', 8),
);

const bond = rule(
  'bond',
  [6],
  { ...STACKED, vm: true },
  each('second-port', 50),
  rule(
    'mode',
    [75],
    {},
    rule('lacp', [40], {}, alike('lacp-rate ad-select min-links transmit-hash-policy', 40)),
    rule(
      'backup',
      [55],
      {},
      alike('primary-reselect-policy fail-over-mac-policy gratuitous-arp', 30),
      each('primary', 30),
    ),
    rule('round-robin', [50], {}, rule('packets-per-slave', [60], {}, each('zero', 30))),
  ),
  // cloud-init's version 2 gives these delays in seconds, and all else in milliseconds.
  rule('mii-monitor-interval', [45], {}, alike('up-delay down-delay', 35, NOT_V2)),
  each('all-slaves-active', 12),
  rule('resend-igmp', [12], {}, each('zero', 30)),
  each('macaddress', 20),
);

const bridge = rule(
  'bridge',
  [14],
  STACKED,
  each('second-port', 35),
  alike('ageing-time priority forward-delay hello-time max-age path-cost port-priority', 15),
  each('stp', 4, { vm: true }),
  each('macaddress', 15, NOT_V1),
);

const vlan = rule(
  'vlan',
  [7],
  { ...STACKED, vm: true },
  each('addressed-parent', 35),
  // It has an effect only after another VLAN, which is rare enough.
  each('shared-parent', 75),
  each('macaddress', 15),
);

/** What an input can have. A link is a NIC with whatever is stacked on it, and its addresses are on the top. */
export const GRAMMAR = rule(
  '',
  [],
  {},
  rule(
    'link',
    [100, 35, 10],
    {},
    rule('match-name', [8], NOT_V1, each('glob', 50), each('rename', 35, V2)),
    rule('match-mac', [15], {}, each('rename', 50)),
    bond,
    vlan,
    bridge,
    each('vrf', 3, { ...only('netplan', 'networkd'), vm: true }),
    each('mtu', 18),
    each('macaddress', 6, NOT_V1),
    each('optional', 6, V2),
    each('link-local ipv6-privacy', 5, V2),
    each('critical ignore-carrier ipv6-mtu wakeonlan', 3, V2),
    rule(
      'address',
      [80, 30, 12],
      {},
      each('ipv6', 30),
      each('narrow', 10),
      each('label deprecated', 10, NOT_V1),
      each('netmask', 35, V1),
      each('metric', 12, V1),
      settings('address', 5),
    ),
    dhcp4,
    rule('dhcp6', [10], {}, alike('use-dns use-ntp use-domains', 20, NOT_V1), each('stateful', 40, V1)),
    rule('router', [10], {}, each('refused', 40), each('token', 30, V2), each('stateless', 35, { ...V1, since: 257 })),
    route,
    rule('rule', [15, 6], NOT_V1, each('ipv6 to both priority mark type-of-service main', 28), settings('rule', 6)),
    rule(
      'dns',
      [28, 12],
      {},
      each('ipv6', 30),
      rule('search', [45], {}, each('alone', 25)),
      each('global tied', 25, V1),
    ),
    settings('link', 3),
  ),
);

/** The names of the traits that may need a VM. */
export const NEEDING_VM = levelsOf(GRAMMAR)
  .flat()
  .flatMap(({ name, vm }) => (vm ? name : []));
