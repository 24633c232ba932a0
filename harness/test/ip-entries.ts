import fc from 'fast-check';

// Generators of what follows `ip ... add` and `bridge ... add`. `n` is unique, and keeps the entries of a run apart.

const one = (...choices) => fc.oneof(...choices.map((each) => (typeof each === 'string' ? fc.constant(each) : each)));
const all = (...parts) => fc.tuple(...parts.map((part) => one(part))).map((words) => words.filter(Boolean).join(' '));
const maybe = (...parts) => one('', all(...parts));
const some = (...parts) =>
  fc.shuffledSubarray(parts, { maxLength: Math.min(4, parts.length) }).chain((chosen) => all(...chosen));
const decimal = (min, max) => fc.integer({ min, max }).map(String);
const number = (min, max) =>
  fc.integer({ min, max }).chain((value) => one(`${value}`, `0x${value.toString(16)}`, `0${value.toString(8)}`));
const joined = (between, ...parts) => fc.tuple(...parts).map((each) => each.join(between));
const metric = (name, value) => all(name, maybe('lock'), value);
const time = one(number(8, 4000), '20ms', '30msec', '2s', '1.5s', '3secs');
const mac = (n) => one(`02:00:00:00:${(n >> 8) + 10}:${(n & 255).toString(16)}`);
const protocol = all(one('proto', 'protocol'), one('static', 'dhcp', 'bgp', number(100, 250)));
const table = all('table', one('main', '254', number(1, 200), number(256, 70000)));
const realms = all('realms', one(number(1, 255), joined('/', number(1, 255), number(1, 255))));
const ports = one(decimal(1, 65534), joined('-', decimal(1, 999), decimal(1000, 65534)));

const METRICS = [
  metric('mtu', number(1280, 1500)),
  metric('advmss', number(500, 1200)),
  ...['window', 'cwnd', 'initcwnd', 'initrwnd', 'ssthresh', 'reordering', 'hoplimit'].map((name) =>
    metric(name, number(0, 200)),
  ),
  metric('rtt', time),
  metric('rttvar', time),
  metric('congctl', 'reno'),
  all('rto_min', time),
  all('quickack', one('0', '1')),
  all('fastopen_no_cookie', one('0', '1')),
  'features ecn',
];
const COMMON = [protocol, table, all(one('metric', 'priority', 'preference'), number(1, 99999))];
const HOPS = all(
  'nexthop via 192.0.2.1',
  maybe('weight', number(1, 256)),
  'nexthop via 192.0.2.2 dev d0',
  maybe(realms),
);
const IP_TUNNEL = one(
  all('encap ip id', one(number(1, 9999), '18446744073709551615'), 'dst 203.0.113.1', maybe('ttl 9'), maybe('tos 10')),
  all('encap ip6 id', number(1, 9999), 'dst 2001:db8:9::1', maybe('hoplimit 9'), maybe('tc 10')),
);
const SELECTORS = [
  'not',
  all('fwmark', one(number(1, 255), joined('/', number(1, 15), one('0xff', '255', '0xffffffff')))),
  all(one('iif', 'dev'), one('d0', 'lo')),
  'oif d0',
  all('tos', one('10', '0x08')),
  all('ipproto', one('tcp', '17')),
  all('sport', ports),
  all('dport', ports),
  all('tun_id', one(number(1, 999), '18446744073709551615')),
  protocol,
];
const ACTION = one(
  all(
    one('lookup', 'table'),
    one('main', number(1, 70000)),
    some(
      all(one('suppress_prefixlength', 'sup_pl'), number(0, 32)),
      all(one('suppress_ifgroup', 'sup_group'), number(0, 99)),
    ),
  ),
  all(maybe('type'), one('blackhole', 'unreachable', 'prohibit', 'nop')),
  all('goto', one('32766', '31000')),
);
const priority = (n) => all(one('priority', 'pref', 'order'), number(n + 2000, n + 2000));
const v4 = (n) => `10.${n >> 8}.${n & 255}`;
const v6 = (n) => `2001:db8:${n + 100}`;

const kind =
  (table, command, program = 'ip') =>
  (name, words, more = {}) => ({ table, program, command, name, words, ...more });
const route = kind('routes', 'route add');
const address = kind('addresses', 'address add');
const rule = kind('rules', 'rule add');
const rule6 = kind('rules', 'rule add', 'ip -6');
const neighbour = kind('neighbours', 'neighbour add');
const nexthop = kind('nexthops', 'nexthop add');
const fdb = kind('fdb', 'fdb add', 'bridge');
const vlan = kind('vlans', 'vlan add', 'bridge');
const mdb = kind('mdb', 'mdb add', 'bridge');

/**
 * `since` is the first image whose iproute2 has the words. The VM's kernel may lack what is `optional`, and a kernel
 * that does not know the word `mayDrop` makes the entry without it.
 */
export const KINDS = [
  route('metrics', (n) => all(`${v4(n)}.0/24 dev d0`, some(...METRICS), some(...COMMON))),
  route('IPv6 metrics', (n) => all(`${v6(n)}::/48 dev d0`, some(...METRICS))),
  route('IPv4', (n) =>
    all(
      maybe('to'),
      `${v4(n)}.0/24 via`,
      one('192.0.2.1', 'inet 192.0.2.1', 'inet6 fe80::1'),
      'dev d0',
      some(...COMMON, realms, 'tos 10', 'src 192.0.2.10', 'onlink'),
    ),
  ),
  route('IPv6', (n) =>
    all(
      `${v6(n)}::/48 via 2001:DB8::0:1`,
      some(...COMMON, 'expires 3000', all('pref', one('low', 'high', 'medium', '0', '1', '3'))),
    ),
  ),
  route('IPv6 from', (n) => all(`${v6(n)}::/48 from 2001:db8:1::/48 dev d0`)),
  route('types', (n) =>
    all(one('blackhole', 'unreachable', 'prohibit', 'throw'), one(`${v4(n)}.0/24`, `${v6(n)}::/48`)),
  ),
  route('local', (n) => all(one('local', 'broadcast'), `${v4(n)}.1 dev d0`, maybe(table))),
  route('multipath', (n) => all(`${v4(n)}.0/24`, some(...COMMON), HOPS)),
  route('nhid', (n) => all(`${v4(n)}.0/24 nhid`, one('1', '3', '4'))),
  route('IP tunnels', (n) => all(`${v4(n)}.0/24`, IP_TUNNEL, 'dev d0')),
  route('hops in tunnels', (n) => all(`${v4(n)}.0/24 nexthop`, IP_TUNNEL, 'via 192.0.2.1 nexthop via 192.0.2.2')),
  route('seg6', (n) =>
    all(`${v6(n)}::/48 encap seg6 mode`, one('encap', 'inline'), 'segs 2001:db8::1,2001:db8::2 dev d0'),
  ),
  route('mpls', (n) => all(`${v4(n)}.0/24 encap mpls`, one('100', '100/0x20'), maybe('ttl 5'), 'via 192.0.2.1'), {
    optional: true,
  }),
  address('IPv4', (n) =>
    all(
      maybe('local'),
      `${v4(n)}.1/24 dev d1`,
      some(
        all(one('brd', 'broadcast'), one('+', '-', `${v4(n)}.7`)),
        all('scope', one('link', 'host', '200', '0x10')),
        all(one('metric', 'priority'), number(1, 999)),
        'label d1:a',
        'noprefixroute',
        'valid_lft 3000 preferred_lft 2000',
      ),
    ),
  ),
  address('peer', (n) => all(`${v4(n)}.1`, one('peer', 'remote'), one(`${v4(n)}.2`, `${v4(n)}.2/30`), 'dev d1')),
  address('IPv6', (n) =>
    all(`${v6(n)}::1/64 dev d1 nodad`, some('home', 'noprefixroute', 'mngtmpaddr', 'preferred_lft 0')),
  ),
  address('proto', (n) => all(`${v4(n)}.1/24 dev d1 proto`, one('kernel_ra', number(4, 255))), { since: 257 }),
  rule('IPv4', (n) => all(priority(n), maybe(`from ${v4(n)}.0/24`), some(...SELECTORS, realms), ACTION)),
  rule6('IPv6', (n) => all(priority(n), `to ${v6(n)}::/48`, some(...SELECTORS), ACTION)),
  rule('uidrange', (n) => all(priority(n), 'uidrange 0-0 lookup 5')),
  rule('l3mdev', (n) => all(priority(n), 'l3mdev')),
  rule('dscp', (n) => all(priority(n), 'dscp', one('EF', number(1, 63)), 'lookup 5'), { since: 257 }),
  rule6('flowlabel', (n) => all(priority(n), `to ${v6(n)}::/48 flowlabel`, one('0x12', '18/0xff'), 'lookup 5'), {
    since: 257,
    optional: true,
    mayDrop: 'flowlabel',
  }),
  neighbour('states', (n) =>
    all(
      maybe('to'),
      one(`${v4(n)}.1`, `${v6(n)}::1`),
      'dev d0 lladdr',
      mac(n),
      some(all('nud', one('permanent', 'noarp', 'stale', '0x80')), 'router', protocol),
    ),
  ),
  neighbour('none', (n) => all(`${v4(n)}.1 dev d0 nud none`)),
  neighbour('proxy', (n) => all('proxy', one(`${v4(n)}.1`, `${v6(n)}::1`), 'dev d0')),
  nexthop('single', (n) =>
    all('id', number(n + 100, n + 100), one('blackhole', all(maybe('via 192.0.2.1'), 'dev d0')), maybe(protocol)),
  ),
  nexthop('tunnels', (n) => all(`id ${n + 100}`, IP_TUNNEL, 'via 192.0.2.1 dev d0')),
  nexthop('fdb', (n) => all(`id ${n + 100} via 192.0.2.1 fdb`)),
  nexthop('groups', (n) => all(`id ${n + 100} group`, one('1/2', '2,1/1,5', '0x1,010'))),
  nexthop(
    'resilient',
    (n) =>
      all(
        `id ${n + 100} group 1/2 type resilient buckets`,
        number(2, 32),
        some('idle_timer 60', 'unbalanced_timer 0x10'),
      ),
    { since: 252 },
  ),
  fdb('bridge', (n) => all(mac(n), 'dev p0 master', one('static', 'permanent', 'local', 'temp', 'static sticky'))),
  fdb('vxlan', (n) =>
    all(
      mac(n),
      'dev vx0 dst 203.0.113.1',
      some(all('port', one('4789', number(1, 999))), all('vni', one('42', number(1, 999))), 'via d0', 'self'),
    ),
  ),
  fdb('nexthop', (n) => all(mac(n), 'dev vx0 nhid 6 self')),
  vlan('port', (n) => all('dev p1 vid', one(`${n * 4 + 2}`, `${n * 4 + 2}-${n * 4 + 4}`), some('untagged', 'master'))),
  vlan('bridge', (n) => all(`dev br1 vid ${n + 2} self`)),
  mdb('groups', (n) => all('dev br0 port p0 grp', one(`239.1.${n >> 8}.${n & 255}`, `ff0e::${n + 1}`), 'permanent')),
];

/** What the entries refer to. A kernel may refuse some of it, and then the entries that need it. */
export const GROUNDWORK = [
  'link add d0 type veth peer name d1',
  'link add p0 type veth peer name p1',
  'link add br0 type bridge',
  'link add vx0 type vxlan id 42 dstport 4789',
  'link set p0 master br0',
  'link set p0 type bridge_slave mcast_router 2',
  ...['d0', 'd1', 'p0', 'p1', 'br0', 'vx0'].flatMap((name) => [
    `link set ${name} addrgenmode none`,
    `link set ${name} up`,
  ]),
  'address add 192.0.2.10/24 dev d0',
  'address add 2001:db8::10/64 dev d0 nodad',
  'nexthop add id 1 via 192.0.2.1 dev d0',
  'nexthop add id 2 via 192.0.2.2 dev d0',
  'nexthop add id 3 group 1/2',
  'nexthop add id 4 blackhole',
  'nexthop add id 5 via 192.0.2.1 fdb',
  'nexthop add id 6 group 5 fdb',
  'link add br1 type bridge vlan_filtering 1',
  'link set p1 master br1',
];
