import { expect, test } from 'vitest';
import { sameAttribute } from './links.ts';
import { matches } from './table.ts';
import { tables } from './tables/registry.ts';

const MAC = '02:00:00:00:aa:01';
const INET = 'inet 192.0.2.10/24 scope global';
const NETEM = 'qdisc netem 1: dev eth0 root refcnt 2 limit 1000 delay 20ms  5ms 25% loss 0.5% 10%';
const MPLS = { encap_type: 'mpls', dst: '16/32', ttl: 5 };
const withAddress = (row) => ({
  ifname: 'eth0',
  address: MAC,
  addr_info: [{ local: '192.0.2.10', prefixlen: 24, ...row }],
});

// table, pattern, a printed line or a row of JSON, whether they match
test.each([
  ['rules', 'ipproto tcp', { ipproto: 'ipproto-6' }, true],
  ['rules', 'ipproto 050', { ipproto: 'esp' }, true],
  ['rules', 'ipproto OSPFIGP', { ipproto: 'ipproto-89' }, true],
  ['rules', 'ipproto udp', { ipproto: 'ipproto-6' }, false],
  ['rules', 'tos 10', { tos: '0x10' }, true],
  ['rules', 'tos 16', { tos: '0x10' }, false],
  ['rules', 'tos b8', { tos: 'EF' }, true],
  ['rules', 'dscp 46', { dscp: 'EF', dscp_mask: '0x3f' }, true],
  ['rules', 'dscp 0x1/0xf', { dscp: '1', dscp_mask: '0xf' }, true],
  ['rules', 'dport 80', { dport: 80, dport_mask: '0xffff' }, true],
  ['rules', 'dport 80', { dport: 80, dport_mask: '0xff' }, false],
  ['rules', 'sport 010-0x10', { sport_start: 8, sport_end: 16 }, true],
  ['rules', 'uidrange 010-020', { uid_start: 10, uid_end: 20 }, true],
  ['rules', 'fwmark 010/0xffffffff lookup 010', { fwmark: '0x8', table: '8' }, true],
  ['rules', 'iif a [detached] oif b', { iif: 'a', iif_detached: null, oif: 'b' }, true],
  ['rules', 'iif a oif b [detached]', { iif: 'a', iif_detached: null, oif: 'b' }, false],
  ['rules', 'goto 5 [unresolved]', { goto: 5 }, false],
  ['routes', 'default tos 10 metric 010', { dst: 'default', tos: '0x10', metric: 8 }, true],
  ['routes', 'default rtt 80 quickack 0', { dst: 'default', metrics: [{ rtt: 10 }] }, true],
  ['routes', 'default rtt 80ms', { dst: 'default', metrics: [{ rtt: 10 }] }, false],
  ['routes', 'default features ecn', { dst: 'default', metrics: [{ mtu: 1400 }] }, false],
  ['routes', 'default features tcp_usec_ts ecn', { dst: 'default', metrics: [{ ecn: null, tcp_usec_ts: null }] }, true],
  ['routes', 'default encap mpls 16/0x20 ttl 5', { dst: 'default', encap: MPLS }, true],
  ['routes', 'default encap mpls 32/16', { dst: 'default', encap: MPLS }, false],
  ['routes', 'default encap ip id 5 tos 10', 'default encap ip id 5 src 0.0.0.0 dst 192.0.2.1 ttl 0 tos 10', false],
  ['routes', 'default encap seg6 mode encap segs ::1,::2', 'default encap seg6 mode encap segs 2 [ ::2 ::1 ]', false],
  ['routes', 'default realm 0x10002', 'default realms 1/2', true],
  ['routes', 'default ttl-propagate enabled', 'default ttl-propogate disabled', false],
  ['routes', 'local 192.0.2.1', 'local 192.0.2.1 table 5', false],
  ['routes', 'default nexthop dev a nexthop dev b metric 5', 'default metric 5 nexthop dev a nexthop dev b', true],
  ['rules', 'flowlabel 18/0xff', { flowlabel: '0x12', flowlabel_mask: '0xfffff' }, false],
  ['neighbours', '192.0.2.1 nud none', { dst: '192.0.2.1', state: ['NOARP'] }, false],
  ['nexthops', 'group 1 type mpath', { group: [{ id: 1 }] }, true],
  ['nexthops', 'group 1 type mpath', { group: [{ id: 1 }], type: 'resilient' }, false],
  ['addresses', '192.0.2.10/24 proto 99', withAddress({ protocol: '0x63' }), true],
  ['addresses', '192.0.2.10/24 proto 98', withAddress({ protocol: '0x63' }), false],
  ['addresses', '192.0.2.10/24 proto kernel_ll', withAddress({}), false],
  ['addresses', 'fe80::ff:fe00:aa01/24 proto kernel_ll', withAddress({ local: 'fe80::ff:fe00:aa01' }), true],
  ['fdb', `${MAC} master permanent`, `${MAC} dev eth0 master br0 permanent`, true],
  ['fdb', `${MAC} local master`, `${MAC} dev eth0 master br0 permanent`, true],
  ['fdb', `${MAC} master permanent`, `${MAC} dev eth0 self permanent`, false],
  ['fdb', `${MAC} dynamic`, `${MAC} dev eth0 master br0 static`, false],
  ['vlans', 'vid 010', 'eth0 10', true],
  ['addresses', `${INET} permanent primary`, `${INET} eth0`, true],
  ['addresses', `${INET} permanent`, `${INET} dynamic eth0`, false],
  ['addresses', `${INET} primary`, `${INET} secondary eth0`, false],
  ['addresses', `${INET} label web`, `${INET} web valid_lft forever preferred_lft forever`, true],
  ['qdiscs', 'netem latency 20msec 5ms loss random 0.50', NETEM, true],
  ['qdiscs', 'netem delay 20ms 6ms', NETEM, false],
  ['qdiscs', 'netem loss 0.5% 11%', NETEM, false],
  ['qdiscs', 'htb 01: default 30', 'htb 1: default 0x30', true],
  ['qdiscs', 'prio priomap 1 2', 'prio priomap 2 1', false],
])('%s: "%s" against %j', (name, line, found, expected) => {
  const table = tables[name];
  const pattern = table.parse(line);
  const entry = typeof found === 'string' ? table.parse(found) : table.read(JSON.stringify([found]))[0];
  expect(matches(table, pattern, entry)).toBe(expected);
  expect(matches(table, pattern, entry, true)).toBe(expected);
  expect(table.parse(table.print(pattern))).toEqual(pattern);
});

test.each([
  ['rules', 'ipproto 256', 'range 0 to 255'],
  ['rules', 'tos 100', 'range 0 to 0xff'],
  ['rules', 'priority 08', 'octal'],
  ['rules', 'dport 9-1', 'low to high'],
  ['rules', 'lookup 1 [detached]', 'unknown word'],
  ['routes', 'default metric lock 5', 'not a whole number'],
  ['routes', 'default cache', 'goes under route-get'],
  ['routes', 'default metric -1', 'in the range'],
  ['routes', 'default encap bpf in x', 'not an encapsulation'],
  ['routes', 'default features ecm', 'did you mean "ecn"'],
  ['routes', 'default via inet fe80::1', 'not an inet address'],
  ['rules', 'inet from 2001:db8::/32', 'both inet and inet6'],
  ['neighbours', '192.0.2.1 nud stale permanent', 'one state'],
  ['nexthops', 'group 1,2,3', 'not a whole number'],
  ['vlans', 'vid 10-20 pvid', 'not a range'],
  ['vlans', 'vid 4095', 'from 1 to 4094'],
  ['addresses', '192.0.2.10/31 brd +', 'at most 30'],
  ['addresses', `${INET} permanant`, 'did you mean "permanent"'],
  ['addresses', `${INET} -tentative`, 'unknown word'],
  ['addresses', `${INET} dev eth0 web`, 'unknown word'],
  ['qdiscs', 'netem loss 101%', 'percentage'],
])('%s refuses "%s"', (name, line, message) => {
  expect(() => tables[name].parse(line)).toThrow(message);
});

test('a protocol that ip cannot show is neither there nor absent', () => {
  const { addresses } = tables;
  const [entry] = addresses.read(JSON.stringify([withAddress({})]));
  const pattern = addresses.parse('192.0.2.10/24 proto 99');
  expect([matches(addresses, pattern, entry), matches(addresses, pattern, entry, true)]).toEqual([false, true]);
});

test("the dst of a tunnel is not taken for the route's", () => {
  const [entry] = tables.routes.read('[{"dst":"10.0.0.0/8","encap":"ip","dst":"192.0.2.1","tos":4,"dev":"eth0"}]');
  expect(tables.routes.print(entry)).toBe('10.0.0.0/8 encap ip dst 192.0.2.1 tos 0x4 dev eth0');
});

test('a lock that ip prints does not hide the value', () => {
  expect(tables.routes.parse('default mtu lock 1400', true).mtu).toBe('1400');
});

test("a route is the kernel's own only in the table that the kernel uses", () => {
  const own = (line, port = undefined) =>
    tables.routes.automatic(tables.routes.parse(`${line} dev eth0 proto kernel`), {
      links: [{ ifindex: 2, ifname: 'eth0', flags: [], port }],
      addresses: [tables.addresses.parse('192.0.2.10/24 dev eth0')],
    });
  expect(own('192.0.2.0/24')).toBe(true);
  expect(own('192.0.2.0/24 table 100')).toBe(false);
  expect(own('local 192.0.2.10 table local')).toBe(true);
  expect(own('local 192.0.2.10 table 100')).toBe(false);
  expect(own('192.0.2.0/24 table 100', { kind: 'vrf', table: 100 })).toBe(true);
});

test("one link-local address from a former MAC is the kernel's own", () => {
  const own = (mode, ...hosts) => {
    const addresses = hosts.map((host) => tables.addresses.parse(`${host}/64 dev eth0`));
    const links = [{ ifindex: 2, ifname: 'eth0', flags: [], address: '02:00:00:00:00:99', inet6_addr_gen_mode: mode }];
    return addresses.map((entry) => tables.addresses.automatic(entry, { links, addresses }));
  };
  expect(own('eui64', 'fe80::1', 'fe80::ff:fe00:2', 'fe80::ff:fe00:1')).toEqual([false, false, true]);
  expect(own('eui64', 'fe80::ff:fe00:99', 'fe80::ff:fe00:1')).toEqual([true, false]);
  expect(own('none', 'fe80::ff:fe00:1')).toEqual([false]);
});

test('each mapping of a list needs one of its own', () => {
  const found = [
    { from: 1, to: 3 },
    { from: 2, to: 4 },
  ];
  expect(sameAttribute('egress_qos', found.toReversed(), found)).toBe(true);
  expect(sameAttribute('egress_qos', [found[0], found[0]], found)).toBe(false);
});
