import { expect, test } from 'vitest';
import { matches } from '../../table.ts';
import { tables } from '../registry.ts';

const TBF = 'qdisc tbf 1:[00010000] dev eth0 root rate 1234Kbit burst 4Kb/1 mpu 0b [0006544c] lat 50ms limit 11808b';
const CODEL = 'qdisc fq_codel 1: dev eth0 root refcnt 2 limit 10240p target 499us interval 100ms ecn';
const CAKE = 'qdisc cake 1: dev eth0 root bandwidth unlimited diffserv3 flows nonat rtt 100ms atm overhead 44';
const GRED = 'qdisc gred 1: dev eth0 root vqs 4 default 1 limit 1Mb\n vq 1 prio 2 limit 60Kb min 15Kb max 25Kb ecn';
const HTB = 'class htb 1:10 dev eth0 root leaf 10: prio 0 quantum 12500 rate 1Mbit ceil 2Mbit burst 1600b/1mpu 0b';

const entryOf = (listed: string) => {
  const table = listed.startsWith('class') ? tables.classes : tables.qdiscs;
  return { table, entry: table.read(listed)[0] ?? {} };
};

test.each([
  ['tbf rate 1234567', TBF, true],
  ['tbf rate 1235kbit', TBF, false],
  ['tbf rate 1234kbps', TBF, false],
  ['tbf burst 32kbit limit 11808', TBF, true],
  ['tbf burst 4000', TBF, false],
  ['tbf latency 51ms', TBF, false],
  ['tbf overhead 0 linklayer ethernet', TBF, true],
  ['tbf linklayer atm', TBF, false],
  ['tc qdisc add dev eth0 parent root handle 0x1 fq_codel target 0.5ms', CODEL, true],
  ['fq_codel target 510us', CODEL, false],
  ['fq_codel noecn', CODEL, false],
  ['fq_codel noecn', CODEL.replace(' ecn', ''), true],
  ['cake unlimited internet egress pppoe-llcsnap ether-vlan flows', CAKE, true],
  ['cake pppoe-llcsnap', CAKE, false],
  ['cake noatm', CAKE, false],
  ['gred limit 60k DP 1 min 15k ecn', GRED, true],
  ['gred setup limit 1m vq 1 limit 60k', GRED, true],
  ['gred ecn', GRED, false],
  ['gred vq 2', GRED, false],
  ['dev eth0 parent 1: classid :10 htb rate 1mbit quantum 12500', HTB, true],
  ['htb 1:a', HTB, false],
  ['htb parent 1:1', HTB, false],
  ['htb parent 2:', HTB, false],
  ['htb ceil 1mbit', HTB, false],
])('"%s" against "%s" is %s', (line, listed, expected) => {
  const { table, entry } = entryOf(listed);
  const pattern = table.parse(line);
  expect([false, true].map((absent) => matches(table, pattern, entry, absent))).toEqual([expected, expected]);
  expect(table.parse(table.print(pattern))).toEqual(pattern);
});

test('a value that tc does not show for the entry fails either way', () => {
  const { table, entry } = entryOf('class htb 1:1 dev eth0 root rate 1Mbit ceil 1Mbit level 7');
  expect([false, true].map((absent) => matches(table, table.parse('htb prio 3'), entry, absent))).toEqual([
    false,
    true,
  ]);
});

test.each([
  ['qdiscs', 'fq_codel rate 1Mbit', 'unknown word "rate" for a qdisc of kind fq_codel'],
  ['qdiscs', 'tbf rate 50%', 'not a rate'],
  ['qdiscs', 'bfifo limit 10p', 'not a size'],
  ['qdiscs', 'codel ecn noecn', 'cannot both hold'],
  ['qdiscs', 'codel limit 1 limit 2', 'given twice'],
  ['qdiscs', 'netem delay 1ms 1ms distribution normal', 'cannot be checked'],
  ['qdiscs', 'netem loss', 'needs a number'],
  ['qdiscs', 'pfifo parent 1:fffff', 'not an id'],
  ['qdiscs', 'dev eth0 root', 'needs its kind'],
  ['classes', 'htb burst 1k/8', 'cell size'],
  ['classes', 'drr weight 2', 'unknown word'],
  ['classes', 'fq_codel 1:5', 'not a kind of class'],
] as const)('%s: "%s" is refused', (name, line, message) => {
  expect(() => tables[name].parse(line)).toThrow(message);
});
