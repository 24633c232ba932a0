import { expect, test } from 'vitest';
import { sameAttribute } from './links.ts';
import { matches } from './table.ts';
import { tables } from './tables.ts';

const MAC = '02:00:00:00:aa:01';
const INET = 'inet 192.0.2.10/24 scope global';
const NETEM = 'qdisc netem 1: dev eth0 root refcnt 2 limit 1000 delay 20ms  5ms 25% loss 0.5% 10%';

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
  ['addresses', `${INET} permanant`, 'did you mean "permanent"'],
  ['addresses', `${INET} -tentative`, 'unknown word'],
  ['addresses', `${INET} dev eth0 web`, 'unknown word'],
  ['qdiscs', 'netem loss 101%', 'percentage'],
])('%s refuses "%s"', (name, line, message) => {
  expect(() => tables[name].parse(line)).toThrow(message);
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
