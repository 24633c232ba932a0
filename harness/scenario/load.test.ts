import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { InputError } from '../support/errors.ts';
import { folder, scenarioFile } from '../test/support.ts';
import { textOf } from './files.ts';
import { loadScenario } from './load.ts';

const load = (content) => loadScenario(scenarioFile(content));

function refusal(file) {
  try {
    loadScenario(file);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
}

test.each([
  [['stop', { run: 'systemctl start systemd-networkd' }, 'reload', { expect: { declared: true } }]],
  [[{ run: 'systemctl stop systemd-networkd' }, 'start']],
  [[{ expect: { commands: { run: 'systemctl stop systemd-networkd' } } }, 'start']],
])('after systemctl, networkd may be running or not: %j', (steps) => {
  expect(load({ steps }).steps).toHaveLength(steps.length);
  expect(refusal(scenarioFile({ steps: [...steps, 'stop', 'reload'] }))).toContain('networkd is stopped');
});

const many = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

test.each([
  ['name: a\nexpcet: {}', 2, 'unknown key "expcet"; did you mean "expect"?'],
  ['expect:\n  absent:\n    route: [default]', 3, 'did you mean "routes"?'],
  ['expect:\n  routes:\n    - default\n    - default vai 192.0.2.1', 4, 'did you mean "via"?'],
  ['expect:\n  routes: |\n    default\n\n    default metrc 5\n', 5, 'did you mean "metric"?'],
  ['expect:\n  absent:\n    links:\n      eth0: { mut: 1500 }', 4, 'did you mean "mtu"?'],
  ['expect:\n  absent:\n    links:\n      eth0: { operstate: UPP }', 4, 'did you mean "up"?'],
  ['expect:\n  networkd:\n    eth0: { setup: configurd }', 3, 'did you mean "configured"?'],
  ['name: a\nexpect: {}', 2, 'checks nothing'],
  ['name: a\nexpect: []', 2, 'checks nothing'],
  ['name: a\nexpect:', 2, 'got nothing'],
  ['expect:\n  - routes: [default]\n  - { systemd: 252, routes: [] }', 3, 'checks nothing'],
  ['expect:\n  order: [[route default]]', 2, 'two events'],
  ['name: a\nsystemd: >=251', 2, 'needs quotes'],
  ['systemd: newest', 1, 'not a range'],
  ['name: a\nname: b', 2, 'given twice'],
  ['name: a\n---\nname: b', 2, 'one YAML document'],
  ['links: ["eth0; reboot"]', 1, "a link's name"],
  ['links: [eth0, eth0]', 1, 'given twice'],
  ['links:\n  eth0: { mac: 01:00:5e:00:00:01 }', 2, 'multicast'],
  [
    'links:\n  eth0:\n    peer:\n      dhcp4: { lease: 192.0.2.10, options: { 12: "a\\ndhcp-script=/x" } }',
    4,
    'one line',
  ],
  ['files:\n  ../../x: text', 2, 'cannot name a file'],
  ['files:\n  /proc/sys/kernel/core_pattern: text', 2, 'not a place for files'],
  ['files:\n  a: text\n  a/b: text', 1, 'is a folder'],
  ['files:\n  a: { from: nowhere }', 2, 'no such file'],
  ['steps:\n  - relaod', 2, 'did you mean "reload"?'],
  ['steps:\n  - stop\n  - reload', 3, 'networkd is stopped'],
  ['steps:\n  - carrier: { eth1: false }', 2, 'did you mean "eth0"?'],
  ['steps:\n  - { run: a, wait: 1s }', 2, 'one thing'],
  [
    'render: { with: netplan, input: {} }\nexpect:\n  renderer: netplna\n  routes: [default]',
    4,
    'did you mean "netplan"?',
  ],
  [Buffer.from('name: a\ndescription: caf\xe9\n', 'latin1'), 2, 'neither UTF-8 nor UTF-16'],
  ['', 1, 'empty'],
])('%j is refused at line %i', (content, line, message) => {
  const file = scenarioFile(content);
  expect(refusal(file)).toContain(`${file}:${line}: `);
  expect(refusal(file)).toContain(message);
});

test.each([
  ['size', `name: ${'x'.repeat(9 << 20)}`, '8 MiB'],
  ['flow nesting', `name: ${'['.repeat(100_000)}`, 'nesting'],
  ['block nesting', `name:\n ${'- '.repeat(100_000)}x`, 'nesting'],
  ['aliases', `a: &a x\nb:\n${many(1001, () => '  - *a')}`, '1000 aliases'],
  [
    'expansion',
    `a0: &a0 [x, x]\n${many(25, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`)}`,
    'aliases expand',
  ],
  ['an alias inside itself', 'a: &a [*a]', 'nesting'],
  ['links', `links:\n${many(129, (n) => `  - e${n}`)}`, '128 links'],
])('input past the limit on %s is refused', (_, content, message) => {
  expect(refusal(scenarioFile(content))).toContain(message);
});

describe('however it was saved, a scenario reads the same', () => {
  const text = 'name: café\nfiles:\n  a.network: |\n    [Match]\n    Name=eth0\nexpect:\n  routes:\n    - default\n';
  const utf16 = (value) => Buffer.from(value, 'utf16le');
  test.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
  ])('%s', (_, content) => {
    const { name, files, checks } = load(content);
    expect([name, [...files.values()].map(textOf), checks[0].place.line]).toEqual([
      'café',
      ['[Match]\nName=eth0\n'],
      8,
    ]);
  });
});

test('unquoted values mean what they look like', () => {
  const scenario = load(
    'systemd: 252\nlinks:\n  eth0: { mac: 52:54:00:12:34:56, carrier: no }\nexpect:\n  addresses:\n    - 2001:db8::\n    - ::1',
  );
  expect(scenario).toMatchObject({ systemd: '252', nics: [{ mac: '52:54:00:12:34:56', carrier: false }] });
  expect(scenario.checks.map(({ pattern }) => pattern.address)).toEqual(['2001:db8::', '::1']);
});

test("a renderer's inline input keeps its spelling, but for a MAC that would be read as a number", () => {
  const { render } = load('render:\n  with: netplan\n  input: { a: yes, b: "yes", c: 010, d: 52:54:00:12:34:56 }');
  expect(render.inputs[0].text).toBe('a: yes\nb: "yes"\nc: 010\nd: "52:54:00:12:34:56"\n');
});

describe('from:', () => {
  const beside = (from, prepare = () => {}) => {
    const root = folder({
      secret: 'x',
      'report/conf/10.network': Buffer.from([0xff, 0x0d, 0x00]),
      'report/a.yml': { files: { '.': { from } } },
    });
    prepare(join(root, 'report/conf'), root);
    return join(root, 'report/a.yml');
  };

  test('takes a folder byte for byte, with its masks', () => {
    const { files } = loadScenario(beside('conf', (conf) => symlinkSync('/dev/null', join(conf, '20.network'))));
    expect([...files.values()].map(({ content }) => content)).toEqual([Buffer.from([0xff, 0x0d, 0x00]), 'mask']);
  });

  test.each([
    ['a relative path', '../secret'],
    ['an absolute path', '/etc/passwd'],
    ['a link', 'conf', (conf, root) => symlinkSync(join(root, 'secret'), join(conf, 'x.network'))],
  ])('does not leave the folder by %s', (...[, from, prepare]) => {
    expect(refusal(beside(from, prepare))).toContain('leads outside');
  });

  test('does not loop, wait on a FIFO or read a huge file', () => {
    expect(refusal(beside('conf', (conf) => symlinkSync('.', join(conf, 'loop'))))).toContain('over the limit');
    expect(refusal(beside('conf', (conf) => execaSync('mkfifo', [join(conf, 'pipe')])))).toContain(
      'not a regular file',
    );
    expect(refusal(beside('conf', (conf) => writeFileSync(join(conf, 'big'), Buffer.alloc(9 << 20))))).toContain(
      '8 MiB',
    );
  });
});
