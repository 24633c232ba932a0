import { expect, test } from 'vitest';
import { keepsWordsOf } from './required-words.ts';
import type { Splitter } from './split.ts';
import { byLayout, bySections, bySettings } from './split-networkd-file.ts';
import { byItemsAt } from './split-renderer-input.ts';
import { nameOf } from './symptom.ts';

function cut(splitter: Splitter, text: string, ...indexes: number[]): string {
  const { parts, without } = splitter(text);
  return without(new Set(indexes.map((index) => parts[index])));
}

test('a continued line goes whole, and a heading only with its section', () => {
  const text = '[Network]\r\nDNS=a \\\r\n# note\r\n  [::1]:53\r\nNTP=b\r\n\r\n[Route]\r\nMetric=1';
  expect(cut(bySettings, text, 0)).toBe('[Network]\r\nNTP=b\r\n\r\n[Route]\r\nMetric=1');
  expect(cut(bySections, text, 0)).toBe('[Route]\r\nMetric=1');
  expect(cut(byLayout, '# a \\\r\n[Route]\r\n\r\nMetric=1\r\n', 0, 1)).toBe('[Route]\nMetric=1\n');
});

test('what stays of YAML keeps its spelling', () => {
  const kept = 'a: &x [yes, "no", 010, 0x1f, 1.10, ~, 52:54:00:12:34:56]\na: *x\nb:\nc: !!str 1\nd:\n  <<: {e: on}\n';
  expect(cut(byItemsAt(0), `#cloud-config\n# note\ngone: 1\n${kept}`, 0)).toBe(`#cloud-config\n${kept}`);
});

test('broken YAML has lines, and a kernel command line has words', () => {
  expect(cut(byItemsAt(0), 'a: 1\n\tb: [\n', 0)).toBe('\tb: [\n');
  expect(cut(byItemsAt(0), 'quiet ip=dhcp ro\n', 0, 2)).toBe('ip=dhcp ');
});

test('a failure keeps its name when its line moves, but not when its address changes', () => {
  const name = (text: string) => nameOf({ kind: 'missing', text });
  expect(name('a.network:7: x at line 9')).toBe(name('a.network:2: x at line 3'));
  expect(name('default via 2001:db8::1')).not.toBe(name('default via 2001:db8::2'));
  expect(name('dns [2001:db8::1]:53')).not.toBe(name('dns [2001:db8::2]:53'));
  expect(name('mac=02:00:00:00:00:01')).not.toBe(name('mac=02:00:00:00:00:02'));
});

test('the addresses and numbers of an expectation must stay, in any spelling', () => {
  const files = (text: string) => ({ files: { 'a.network': text } });
  const keeps = keepsWordsOf(
    '2001:db8::/64 via fe80::9 metric 5',
    files('Destination=2001:DB8:0::/64\nMetric=5\nA=1'),
    [],
  );
  expect(keeps(files('Destination=2001:DB8:0::/64\nMetric=5'))).toBe(true);
  expect(keeps(files('Destination=2001:DB8:0::/64\n#Metric=5'))).toBe(false);
  expect(keeps(files('Metric=5'))).toBe(false);
});
