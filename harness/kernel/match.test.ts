import { describe, expect, test } from 'vitest';
import { unlisted } from './match.ts';
import { matches } from './table.ts';
import { tables } from './tables/registry.ts';

const MULTIPATH = 'default nexthop via 192.0.2.1 dev eth0 weight 1 nexthop via 192.0.2.2 dev eth1 weight 2';

// table, pattern, entry, matches when expected, matches under absent
describe.each([
  ['routes', '192.0.2.1 dev eth0', '192.0.2.1 via 192.0.2.9 dev eth0', false, true],
  ['routes', '192.0.2.1/32 DEV eth0', '192.0.2.1 dev eth0 proto static scope link', true, true],
  ['routes', '2001:DB8::0:1', '2001:db8::1 dev eth0', true, true],
  ['routes', 'default', 'default via fe80::1 dev eth0', false, true],
  ['routes', '0.0.0.0/0', 'default via fe80::1 dev eth0', false, false],
  ['routes', 'default via fe80::1', 'default via inet6 fe80::1 dev eth0', false, false],
  ['routes', 'default via 192.0.2.1', 'default via 192.0.2.1 table 7', false, false],
  ['routes', 'default via 192.0.2.1 table all', 'default via 192.0.2.1 table 7', true, true],
  ['routes', 'default via 192.0.2.1 table 254 proto 4', 'default via 192.0.2.1 proto static', true, true],
  ['routes', '192.0.2.0/24', 'blackhole 192.0.2.0/24', false, true],
  ['routes', '192.0.2.0/24 metric 0 scope universe', '192.0.2.0/24 dev eth0', true, true],
  ['routes', '192.0.2.0/24 onlink', '192.0.2.0/24 dev eth0', false, false],
  ['routes', 'default', MULTIPATH, false, true],
  ['routes', 'default via 192.0.2.2', MULTIPATH, false, true],
  ['routes', 'default via 192.0.2.2 dev eth0', MULTIPATH, false, false],
  ['routes', 'default nexthop via 192.0.2.2 nexthop via 192.0.2.1', MULTIPATH, true, true],
  ['routes', 'default nexthop via 192.0.2.1 nexthop via 192.0.2.1', MULTIPATH, false, false],
  ['routes', 'default nexthop via 192.0.2.1', MULTIPATH, false, true],
  ['addresses', '192.0.2.10', '192.0.2.10/24 dev eth0', false, true],
  ['addresses', 'within 192.0.2.0/25', '192.0.2.10/24 dev eth0', true, true],
  ['addresses', 'inet 192.0.2.10/24 scope global eth0:1', '192.0.2.10/24 scope global label eth0:1', true, true],
  ['addresses', '2001:db8::1/64', '2001:db8::1/64 dadfailed tentative', false, true],
  ['addresses', '192.0.2.10/24 valid_lft 3600', '192.0.2.10/24 valid_lft 3598sec', true, true],
  ['addresses', '192.0.2.10/24 valid_lft 3600', '192.0.2.10/24 valid_lft forever', false, false],
  ['rules', 'from 192.0.2.10/32 table 101 pref 5', '5: from 192.0.2.10 lookup 101', true, true],
  ['rules', 'fwmark 16', '5: not from all fwmark 0x10 lookup 101', false, true],
  [
    'neighbours',
    '192.0.2.1 lladdr 02-00-00-00-AA-01',
    '192.0.2.1 dev eth0 lladdr 02:00:00:00:aa:01 PERMANENT',
    true,
    true,
  ],
  ['nexthops', 'id 1 dev eth0', 'id 1 via 192.0.2.1 dev eth0', false, true],
  ['vlans', 'eth0 10 PVID Egress Untagged', 'dev eth0 vid 10 pvid untagged', true, true],
  ['qdiscs', 'tbf rate 1000kbit', 'qdisc tbf 8001: dev eth0 root refcnt 2 rate 1Mbit', true, true],
])('%s: "%s" against "%s"', (name, pattern, entry, expected, absent) => {
  const table = tables[name];
  test('expected', () => expect(matches(table, table.parse(pattern), table.parse(entry))).toBe(expected));
  test('absent', () => expect(matches(table, table.parse(pattern), table.parse(entry), true)).toBe(absent));
});

test.each([
  ['routes', 'default vai 192.0.2.1', 'did you mean "via"'],
  ['routes', 'defualt', 'did you mean "default"'],
  ['routes', '192.0.2.5/24', 'did you mean "192.0.2.0/24"'],
  ['routes', 'default via 192.0.2', 'not an IP address'],
  ['routes', 'default via 192.0.2.010', 'not an IP address'],
  ['routes', 'default metric', 'needs a value'],
  ['routes', 'default dev a dev b', 'given twice'],
  ['routes', 'default proto statik', 'did you mean "static"'],
  ['routes', 'default constructor x', 'unknown word'],
  ['routes', '::/0 via 192.0.2.1', 'IPv4 gateway'],
  ['addresses', '192.0.2.10/33', 'prefix length'],
  ['addresses', '192.0.2.10/24 scope global dynamik', 'did you mean "dynamic"'],
  ['qdiscs', 'tfb', 'not a kind of qdisc'],
])('%s refuses "%s"', (name, line, message) => {
  expect(() => tables[name].parse(line)).toThrow(message);
});

test('for exactly, a line accounts for one entry, however the lines are ordered', () => {
  const { routes } = tables;
  const entries = ['default via 192.0.2.1 metric 1', 'default via 192.0.2.1 metric 2'].map((line) =>
    routes.parse(line),
  );
  const left = (...lines) =>
    unlisted(
      routes,
      lines.map((line) => routes.parse(line)),
      entries,
    );
  expect(left('default via 192.0.2.1')).toHaveLength(1);
  expect(left('default via 192.0.2.1', 'default via 192.0.2.1')).toHaveLength(1);
  expect(left('default via 192.0.2.1', 'default via 192.0.2.1 metric 1')).toEqual([]);
});
