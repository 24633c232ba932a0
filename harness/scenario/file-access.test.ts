import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readMachineInput } from '../config/machine-input.ts';
import { shortName } from '../kernel/networkd/paths.ts';
import { newestImage } from '../sandbox/image/image.ts';
import { needsOf } from '../sandbox/needs.ts';
import { requireOwners } from '../sandbox/write-files.ts';
import { SLOW, slow, testEach } from '../test/slow.ts';
import { eth0, folder, netproof, network, STATIC, scenarioFile, verdict } from '../test/support.ts';
import { hiddenFromNetworkd } from './file-access.ts';
import { loadScenario } from './load.ts';
import { modeText, ownerText } from './modes-and-owners.ts';
import { machineFiles, peerFiles } from './scenario.ts';

const load = (content) => loadScenario(scenarioFile(content));
const needsAccounts = (content) => needsOf(load(content), 257).some(({ what }) => what === 'accounts');
const described = ({ mode, owner }) => `${mode === undefined ? '-' : modeText(mode)} ${owner ? ownerText(owner) : '-'}`;
const listing = (files) => Object.fromEntries([...files].map(([path, file]) => [shortName(path), described(file)]));

const KEY = `${'A'.repeat(42)}E=`;
const wireguard = (line) => `[NetDev]\nName=wg0\nKind=wireguard\n[WireGuard]\n${line}\n`;
const ADDRESS = network('eth0', 'Address=192.0.2.10/24');

test.each([
  ['0600', 0o600],
  ['644', 0o644],
  ['"0640"', 0o640],
  ['0o640', 0o640],
  ['000', 0],
  ['2750', 0o2750],
])('the mode %s is octal', (written, mode) => {
  expect([...load(`files:\n  a: { text: x, mode: ${written} }`).files.values()]).toMatchObject([{ mode }]);
});

test.each([
  ['text: x\n    mode: 0680', 4, 'is not a mode'],
  ['text: x\n    mode: u+r', 4, 'is not a mode'],
  ['text: x\n    mode: true', 4, 'got true'],
  ['text: x\n    owner: "root; id"', 4, 'is not an owner'],
  ['text: x\n    owner: a:b:c', 4, 'is not an owner'],
  ['text: x\n    owner: 70000', 4, 'over the limit'],
  ['text: x\n    ownr: root', 4, 'did you mean "owner"?'],
  ['mode: 0600', 2, 'give one of text, from, mask and base64'],
  ['text: x\n    from: y', 2, 'give one of'],
  ['mask: true\n    mode: 000', 2, 'a mask has no mode'],
])('%j is refused at line %i', (lines, line, message) => {
  expect(() => load(`files:\n  a:\n    ${lines}`)).toThrow(`a.scenario.yaml:${line}: `);
  expect(() => load(`files:\n  a:\n    ${lines}`)).toThrow(message);
});

test('an owner that the image lacks is bad input, at its line', async () => {
  const root = await newestImage.root();
  const check = (owner) => () =>
    requireOwners(load(`steps:\n  - files:\n      a:\n        text: x\n        owner: ${owner}`), root);
  expect(check('nobody:nogroup')).not.toThrow();
  expect(check('1234:1234')).not.toThrow();
  expect(check('nobody:nobody')).toThrow(/:5: the image 257 has no group "nobody" to own a/);
  expect(check('systemd-networkd')).toThrow(
    expect.objectContaining({ exitCode: 2, reason: expect.stringContaining('did you mean "systemd-network"?') }),
  );
});

test.each([
  ['0644', 'root:root', false],
  ['0600', 'root:root', true],
  ['0640', 'root:root', true],
  ['0640', 'root:systemd-network', false],
  ['0600', 'root:systemd-network', true],
  ['0604', 'root:systemd-network', true],
  ['0400', 'systemd-network', false],
  ['0044', 'systemd-network', true],
])('a file of %s %s is hidden from networkd: %s', (mode, owner, hidden) => {
  const files = { 'a.network': { text: '', mode, owner } };
  expect([...load({ files }).files.values()].map(hiddenFromNetworkd)).toEqual([hidden]);
  expect(needsAccounts({ files })).toBe(hidden);
  expect(needsAccounts({ steps: [{ files }] })).toBe(hidden);
  expect(needsAccounts({ links: { eth0: { peer: { files } } } })).toBe(hidden);
});

test.each(['a.link', 'a.link.d/b.conf', '/etc/udev/rules.d/a.rules', '/etc/sysctl.d/a.conf'])(
  'root reads %s, so only a third account needs more user ids',
  (name) => {
    expect(needsAccounts({ files: { [name]: { text: '', mode: '0600' } } })).toBe(false);
    expect(needsAccounts({ files: { [name]: { text: '', owner: 'root:adm' } } })).toBe(true);
  },
);

test('keys are closed to others unless the scenario says otherwise', () => {
  const scenario = load({
    links: { eth0: { peer: { files: { 'peer.netdev': wireguard(`PrivateKey=${KEY}`) } } } },
    files: {
      'inline.netdev': wireguard(`PrivateKey=${KEY}`),
      'open.netdev': { text: wireguard(`PrivateKey=${KEY}`), mode: '0644' },
      'roots.netdev': { text: wireguard(`PrivateKey=${KEY}`), owner: 'root:root' },
      'gre.netdev': '[Tunnel]\nKey=7\n',
      'macsec.netdev.d/a.conf': '[MACsecTransmitAssociation]\nKey=00\n',
      'wake.link': '[Link]\nWakeOnLanPassword=00:00:00:00:00:01\n',
      '/etc/wg.key': KEY,
    },
    steps: [{ files: { 'later.netdev': wireguard('PrivateKeyFile=/etc/wg.key') } }],
  });
  const closed = '0640 root:systemd-network';
  expect(listing([...machineFiles(scenario), ...peerFiles(scenario)])).toEqual({
    'inline.netdev': closed,
    'open.netdev': '0644 -',
    'roots.netdev': '- root:root',
    'gre.netdev': '- -',
    'macsec.netdev.d/a.conf': closed,
    'wake.link': closed,
    '/etc/wg.key': closed,
    'later.netdev': '- -',
    'peer.netdev': closed,
  });
});

describe('a real networkd', () => {
  const secret = wireguard(`PrivateKey=${KEY}`);
  const warnings = async (netdev) => {
    const files = { '10-eth0.network': `#!a comment\n${ADDRESS}`, 'wg0.netdev': netdev };
    const { networkd } = await verdict({ files, expect: { routes: ['default'] } });
    return networkd.filter((line) => /permissive|executable/.test(line));
  };

  test('warns of no mode that we chose, but does of one that the scenario chose', SLOW, async () => {
    expect(await warnings(secret)).toEqual([]);
    expect(await warnings({ text: secret, mode: '0644' })).toEqual([expect.stringContaining('too permissive')]);
  });

  testEach([
    slow(['0600', 'root:root', 'failed']),
    ['0600', 'systemd-network', 'passed'],
    ['0640', 'root:systemd-network', 'passed'],
    slow(['0644', 'nobody:nogroup', 'passed']),
  ])('given a file of %s %s has %s', async (mode, owner, status) => {
    const files = { '10-eth0.network': { text: ADDRESS, mode, owner } };
    const result = await verdict({ files, expect: { addresses: ['192.0.2.10/24'] } });
    expect(result.status).toBe(status);
  });

  test("cannot read a peer's closed file either", SLOW, async () => {
    const reaches = async (mode) => {
      const peer = { files: { 'a.network': { text: network('eth0', 'Address=192.0.2.1/24'), mode } } };
      const expected = { peer: 'eth0', addresses: ['192.0.2.1/24'] };
      return (await verdict({ links: { eth0: { peer } }, files: eth0(), expect: expected })).status;
    };
    expect([await reaches('0444'), await reaches('0400')]).toEqual(['passed', 'failed']);
  });
});

describe('show', () => {
  test("saves a scenario's modes and owners", async () => {
    const cwd = folder({
      'conf/a.conf': '[Link]\nMTUBytes=1400\n',
      'a.scenario.yaml': {
        files: {
          '10-eth0.network': { text: ADDRESS, mode: 640, owner: 'root:systemd-network' },
          '10-eth0.network.d': { from: 'conf', mode: '0444' },
        },
        steps: [{ files: { bytes: { base64: '/w==', owner: 'systemd-network' } } }],
      },
    });
    const { all, exitCode } = await netproof(['show', 'a.scenario.yaml', '--systemd', '257', '--save', 'b.yaml'], {
      cwd,
    });
    expect(exitCode, all).toBe(0);
    expect(parse(readFileSync(join(cwd, 'b.yaml'), 'utf8')).files['10-eth0.network'].mode).toBe('0640');
    expect(listing(machineFiles(loadScenario(join(cwd, 'b.yaml'))))).toEqual({
      '10-eth0.network': '0640 root:systemd-network',
      '10-eth0.network.d/a.conf': '0444 -',
      bytes: '- systemd-network:root',
    });
  });

  test("takes no mode from a folder's files, and still protects a key", () => {
    const root = folder({ ...STATIC, 'wg0.netdev': wireguard(`PrivateKey=${KEY}`) });
    chmodSync(join(root, '10-eth0.network'), 0o600);
    const { scenario, spec } = readMachineInput([root], {});
    expect(listing(scenario.files)).toEqual({ '10-eth0.network': '- -', 'wg0.netdev': '0640 root:systemd-network' });
    expect(spec.files).toMatchObject(STATIC);
  });
});
