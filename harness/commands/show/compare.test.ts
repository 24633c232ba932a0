import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readMachineInput } from '../../config/machine-input.ts';
import { Renderers } from '../../config/render/render.ts';
import { tables } from '../../kernel/tables/registry.ts';
import { findImage } from '../../sandbox/image/image.ts';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { folder, netproof, network } from '../../test/support.ts';
import { commonEntries } from './common-to-runs.ts';

const on = (link: string, text: string) => ({ [`10-${link}.network`]: `[Match]\nName=${link}\n[Network]\n${text}\n` });
const show = (cwd: string, ...args: string[]) => netproof(['show', '.', ...args], { cwd });
const rule = (n: number) => on(`eth${n}`, `IPv6AcceptRA=no\n[RoutingPolicyRule]\nFrom=10.0.${n}.0/24\nTable=10${n}`);
const BRIDGE = {
  '10-br0.link': '[Match]\nOriginalName=br0\n[Link]\nMACAddressPolicy=none\n',
  '10-br0.netdev': '[NetDev]\nName=br0\nKind=bridge\n',
  '10-br0.network': network('br0'),
  ...on('lan0', 'Bridge=br0'),
};

testEach([
  slow(['a handle and a seed', on('eth0', '[NetworkEmulator]\nDelaySec=20ms'), [], /- netem dev eth0 (?!.*seed)/]),
  ['automatic priorities', { ...rule(0), ...rule(1) }, [], /lookup 100\n/],
  ['twin routes', on('eth0', 'Address=2001:db8::5/64\nGateway=fe80::1'), ['--ra', 'eth0'], /fe80::1.* proto ra/],
])('what is saved of %s passes again', async (_, files, flags, saved) => {
  const cwd = folder(files);
  expect((await show(cwd, '--systemd', '257', ...flags, '--save', 'a.scenario.yaml')).exitCode).toBe(0);
  expect(readFileSync(join(cwd, 'a.scenario.yaml'), 'utf8')).toMatch(saved);
  expect((await netproof(['run', '--systemd', '257', '--repeat', '2'], { cwd })).exitCode).toBe(0);
});

test('a field that varies goes, and an entry that comes and goes ends the claim to be exact', () => {
  const { parse, print } = tables.routes;
  const runs = [['default dev a metric 1', '10.0.0.0/8 dev a'], ['default dev a metric 2']];
  const { entries, whole } = commonEntries(
    'routes',
    runs.map((run) => run.map((line) => parse(line))),
  );
  expect([entries.map(print), whole]).toEqual([['default dev a'], false]);
});

test.each([
  ['a sysctl', on('eth0', 'IPv4ReversePathFilter=strict'), '252,257', 1, /only on 257 +\S+eth0.rp_filter = 1/],
  ['a MAC', BRIDGE, '247,257', 1, /only on 247 +br0 address 02:00:00:00:00:01/],
  ['automatic priorities', { ...rule(0), ...rule(1) }, '252,257', 0, /no difference/],
  [
    'a refusal',
    {
      'a.yaml':
        'network:\n  version: 2\n  ethernets:\n    eth0:\n      addresses: [192.0.2.10/24]\n      routes: [{to: default, via: 192.0.2.1}]\n',
    },
    '247,257',
    1,
    /netplan \d\S* on 247.*only on 247 +netplan refused/s,
  ],
])('versions are compared in %s', SLOW, async (_, files, systemd, exitCode, text) => {
  const result = await show(folder(files), '--systemd', systemd, '--exit-code');
  expect([result.exitCode, result.stdout]).toEqual([exitCode, expect.stringMatching(text)]);
});

test('the renderer image "same" follows the image of networkd', SLOW, async () => {
  const cwd = folder({ 'a.yaml': 'network:\n  version: 2\n  ethernets:\n    eth0: { dhcp4: true }\n' });
  const { scenario } = readMachineInput([cwd], {});
  const version = async (rendererImage: string, image: string) =>
    (await new Renderers({ rendererImage }).render('netplan', scenario, findImage(image))).version;
  expect(await version('same', '247')).toBe(await version('247', '257'));
  expect(await version('same', '247')).not.toBe(await version('same', '257'));
});
