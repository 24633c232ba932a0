import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { takeAllAsProven } from '../test/all-proven.ts';
import { SLOW } from '../test/slow.ts';
import { eth0, folder, netproof, STATIC, scenarioFile, verdict } from '../test/support.ts';

const RICH = {
  links: { eth0: { peer: { dhcp4: { lease: '198.51.100.10/24' } } }, eth1: {} },
  files: eth0(
    ...['Address=192.0.2.10/24', 'Gateway=192.0.2.1', 'DHCP=ipv4', 'NTP=ntp.example.com', 'Domains=~corp.example'],
    ...['[DHCPv4]', 'ClientIdentifier=mac'],
  ),
};

const passing = async (scenario, blocks) => {
  const { evidence } = await verdict({ ...scenario, expect: blocks }, { evidence: true });
  return evidence.outcomes.filter(({ passed }) => passed).map(({ check }) => check.text);
};

test('what could never appear, or is there in another spelling, is not absent', async () => {
  takeAllAsProven();
  const commands = [
    'timeout 5 ipp route | grep default',
    "sh -c 'ipp route' 2>&1 | grep default",
    'echo route | xargs ipp | grep default',
    './check.sh | grep default; false',
    "ip route | grep 'default",
    'ip route show dev eht0 | grep default',
  ].map((run) => ({ commands: { run } }));
  const sent = ['01-02-00-00-00-00-01', '1:2:0:0:0:0:1', 'mac'].map((id) => ({
    'dhcp-client': { eth0: { 'client-id': id } },
  }));
  const status = [
    { ntp: 'NTP.example.com.' },
    { domains: '~corp.example' },
    { dns: '192.0.2.533' },
    { dns: '192.0.2.53 192.0.2.54' },
    { timezone: 'Europe/Lisbn' },
  ].map((each) => ({ networkd: { eth0: each } }));
  const others = [
    { 'dhcp-client': { eth0: { hostname: 'NETPROOF' } } },
    { log: ['gained carrier', 'eht0: Gained carrier'] },
    { sysctl: { 'net.ipv4.ip_default_ttl': 999, 'net.ipv6.conf.eth0.mtu': 'yes' } },
  ];
  const blocks = [...commands, ...sent, ...status, ...others].map((absent) => ({ absent }));
  const fair = { absent: { sysctl: { 'net.ipv4.ip_default_ttl': 99 } } };
  const atPeer = { peer: 'eth0', absent: { routes: ['default dev eth1'] } };
  expect(await passing(RICH, [...blocks, atPeer, fair])).toEqual(['net.ipv4.ip_default_ttl = 99']);
});

test('nor is a value that a link could never have, or a word that the kernel leaves out of its answer', async () => {
  const vxlan =
    '[NetDev]\nName=vx0\nKind=vxlan\n[VXLAN]\nVNI=4\nIndependent=yes\nRemote=2001:db8::2\nDestinationPort=4789\n';
  const ofNic = [
    { kind: 'vetth' },
    { mtu: 'big' },
    { learning: true },
    { address: '52:54:00:zz' },
    { port: { state: 'forwardng' } },
  ];
  const blocks = [
    ...ofNic.map((eth0) => ({ links: { eth0 } })),
    { links: { vx0: { dstport: 4789, remote: '2001:db8::2', inet6_addr_gen_mode: 'eui-64' } } },
    { 'route-get': { '198.51.100.1': 'via 192.0.2.1 proto static', '198.51.100.1 from 10.9.9.9': 'via 192.0.2.1' } },
    { links: { eth0: { mtu: 1400 } } },
  ].map((absent) => ({ absent }));
  expect(await passing({ files: { ...STATIC, '10-vx0.netdev': vxlan } }, blocks)).toEqual(['eth0 mtu 1400']);
});

const UNMET = { routes: ['10.0.0.0/8'] };
const MET = { addresses: ['192.0.2.10/24'] };
const STUCK = eth0('Address=192.0.2.10/24', 'Gateway=198.51.100.1');

test.each([
  ['failed', { expect: { networkd: { eth0: { file: '10-eht0.network' } } } }],
  ['failed', { expect: { commands: { run: 'timeout 3 ipp' } } }],
  ['failed', { expect: UNMET, steps: [{ reconfigure: 'eht0' }] }],
  ['failed', { expect: UNMET, steps: [{ run: 'ipp route' }] }],
  ['failed', { expect: UNMET, steps: ['reload', { expect: { routes: ['default dev eht0'] } }] }],
  ['known-failure', { expect: UNMET, steps: [{ run: 'ip route del 10.0.0.0/8' }] }],
  ['known-failure', { files: STUCK, expect: MET }],
  ['failed', { files: STUCK, expect: { ...MET, networkd: { eth0: { setup: 'configuring' } } } }],
  ['failed', { files: STUCK, expect: { ...MET, absent: { routes: ['default dev eht0'] } } }],
  ['failed', { files: STUCK, expect: MET, steps: [{ run: 'false' }] }],
  ['failed', { files: eth0('Address=192.0.2.10/24', 'DHCP=ipv4'), expect: MET }],
])('under a known failure the status is %s for %j', async (status, rest) => {
  expect((await verdict({ files: STATIC, 'known-failure': { reason: 'any' }, ...rest })).status).toBe(status);
});

test('--update leaves misspellings alone, and copies no line of another block', async () => {
  const mistakes = {
    networkd: { eth0: { file: '10-eht0.network', dns: ['192.0.2.533'] } },
    commands: [{ run: 'ip route show dev eht0 | wc -l', stdout: '3' }],
  };
  const routes = (...lines) => ({ routes: lines });
  const blocks = [routes('default via 192.0.2.1'), routes('default via 192.0.2.2', '192.0.2.0/24'), mistakes];
  const file = scenarioFile({ files: STATIC, expect: blocks });
  const before = readFileSync(file, 'utf8');
  expect((await netproof(['run', file, '--systemd', '257', '--update'])).exitCode).toBe(1);
  expect(readFileSync(file, 'utf8')).toBe(before.replace(/.*via 192.0.2.2\n/, ''));
});

const route = (to, ...more) => ['[Route]', `Destination=${to}`, 'Gateway=192.0.2.1', ...more];

test.each([
  [route('10.1.0.0/16', 'Destination=10.2.0.0/16'), '10.3.0.0/16 via 192.0.2.1', []],
  [route('10.1.0.0/16', 'Metrik=5'), 'default via 192.0.2.1 metric 5', []],
  [route('10.1.0.0/16', 'Metrik=5'), '10.1.0.0/16 via 192.0.2.1 metric 5', [expect.stringContaining('Metrik=')]],
  [['[Link]', 'ActivationPolicy=manual'], 'default via 192.0.2.1', [expect.stringMatching(/^ActivationPolicy=manual/)]],
])('with %j, the causes of a missing %s', async (more, line, causes) => {
  const files = eth0('Address=192.0.2.10/24', 'Gateway=192.0.2.1', ...more);
  expect(await verdict({ files, expect: { routes: [line] } })).toMatchObject({ status: 'failed', causes });
});

test(
  'a netdev key that one version ignores is a difference, though its ip cannot show the attribute',
  SLOW,
  async () => {
    const netdev = '[NetDev]\nName=br0\nKind=bridge\n[Bridge]\nFDBMaxLearned=10\n';
    const path = folder({ ...STATIC, '10-br0.netdev': netdev });
    const { stdout, exitCode } = await netproof(['show', path, '--systemd', '252,257', '--exit-code']);
    expect([exitCode, stdout]).toEqual([1, expect.stringContaining('br0 ignores FDBMaxLearned=')]);
  },
);
