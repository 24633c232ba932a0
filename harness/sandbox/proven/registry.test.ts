import { describe, expect, test } from 'vitest';
import { runScenarios } from '../../index.ts';
import { parseScenario } from '../../scenario/load.ts';
import { unique } from '../../support/text.ts';
import { SLOW } from '../../test/slow.ts';
import { eth0, netproof, PASSING, STATIC, scenarioFile, verdict } from '../../test/support.ts';
import { needsOfUnproven, usesOf } from './registry.ts';

const needs = (spec) =>
  unique(needsOfUnproven(usesOf(parseScenario(JSON.stringify(spec), 'a.yaml'))).map(({ what }) => what));

const file = (path, text = '') => ({ files: { [path]: text } });
const wireguard = (line) => file('a.netdev', `[NetDev]\nName=wg0\nKind=wireguard\n[WireGuard]\n${line}\n`);
const keyIn = (path) => ({ files: { ...wireguard(`PrivateKeyFile=${path}`).files, [path]: 'key' } });
const rule = (text) => file('/etc/udev/rules.d/a.rules', text);

test.each([
  [file('/etc/credstore/network.network.a'), ['boot']],
  [file('/etc/modules-load.d/fou.conf'), ['boot']],
  [file('/etc/systemd/system/a.service'), ['boot']],
  [file('/usr/lib/udev/rules.d/a.rules'), ['boot']],
  [file('/etc/systemd/system/systemd-networkd.service.d/a.conf'), ['units']],
  [file('/etc/systemd/network/notes.txt', 'Anything=1'), []],
  [keyIn('/etc/wireguard/a.key'), []],
  [keyIn('/home/admin/a.key'), ['units']],
  [keyIn('/root/a.key'), ['units']],
  [keyIn('/tmp/a.key'), ['units']],
  [keyIn('/etc/credstore/a'), ['units', 'boot']],
  [wireguard('PrivateKey=@office'), ['units']],
  [file('a.netdev', '[Bond]\nAdUserPortKey=7'), ['units']],
  [file('a.netdev', '[NetDev]\nKind=fou\n[FooOverUDP]\nPort=5'), ['units', 'kernel']],
  [file('a.network', '[Match]\nKernelVersion=>6'), ['kernel']],
  [file('a.network', '[Match]\nDriver=ixgbe'), []],
  [file('a.network', '[DHCPv6]\nDUIDType=uuid'), ['kernel']],
  [file('/etc/systemd/networkd.conf', '[DHCPv4]\nDUIDType=uuid'), ['kernel']],
  [file('/etc/systemd/networkd.conf', '[DHCPServer]\nPersistLeases=no'), ['kernel']],
  [{ links: { eth0: { peer: file('a.network', '[Address]\nNetLabel=a') } } }, ['units']],
  [{ steps: [file('/etc/hosts')] }, ['boot']],
  [rule('# ATTR{mtu}="1"\nKERNEL=="eth0", \\\n NAME="lan0"'), []],
  [rule('KERNEL=="eth0", ATTR{mtu}="1400"'), ['kernel']],
  [rule('KERNEL=="eth0", NAME="$attr{dev_port}"'), ['kernel']],
  [rule("KERNEL=='eth0'"), ['kernel']],
  [file('/etc/sysctl.d/a.conf', '# vm.a=1\n-net/ipv4/conf/eth0.5/rp_filter=1'), []],
  [file('/etc/sysctl.d/a.conf', 'net.ipv6.neigh.default.retrans_time_ms=1'), ['kernel']],
  [file('/etc/sysctl.d/a.conf', 'kernel.hostname=a'), ['boot']],
  [{ expect: { absent: { sysctl: { 'net.ipv4.xfrm4_gc_thresh': 1 } } } }, ['kernel']],
  [{ expect: { absent: { links: { bond0: { ad_actor_system: null } } } } }, ['kernel']],
  [{ expect: { links: { eth0: { port: { cost: 5 } } } } }, []],
  [{ expect: { addresses: ['::1/128 dev lo noprefixroute'] } }, ['kernel']],
  [{ links: ['ve-a'] }, ['kernel']],
  [{ links: ['drive-a', 'host01'] }, []],
  [{ steps: [{ rename: { eth0: 'host0' } }] }, ['kernel']],
  [file('a.link', '[Link]\nName=host0'), ['kernel']],
])('%j needs %j', (spec, expected) => expect(needs(spec)).toEqual(expected));

test.each([
  ['ip -4 r s | grep -c "via $(cat /tmp/a)" 2>&1 # systemctl', []],
  ["if test -e /run/a; then sed '/eth0/d' </tmp/a >/dev/null; fi", []],
  ['echo "$(systemctl status)"', ['units']],
  ['echo `id`', ['units']],
  ['cat <(id)', ['units']],
  ['(true; id) &', ['units']],
  ['a=id; $a', ['units']],
  ['f() { true; }', ['units']],
  ['echo $USER', ['units']],
  ['timeout 5 id', ['units']],
  ['timeout -s KILL 5 id', ['units']],
  ['ip -d link', ['units']],
  ['ip netns add a', ['units']],
  ['ip link add a type macsec', ['units']],
  ['ip link add host0 type veth', ['kernel']],
  ['echo fou >/etc/modules', ['units']],
  ['ls /', ['units']],
  ['cat proc/1/comm', ['units']],
  ['a=/tmp/../proc/modules; cat $a', ['kernel']],
  ['echo 1400 >/sys/class/net/eth0/mtu', ['kernel']],
  ['cat /proc/sys/net/core/somaxconn', ['kernel']],
])('the command %s needs %j', (run, expected) => expect(needs({ steps: [{ run }] })).toEqual(expected));

describe('what the image does not know stays in namespaces', () => {
  test.each([['Gatway=192.0.2.1'], ['[Rout]', 'Metric=5'], ['[Match]', 'Nmae=eth0']])('%s', async (...lines) => {
    const files = eth0('Address=192.0.2.10/24', 'Gateway=192.0.2.1', ...lines);
    expect(await verdict({ ...PASSING, files })).toMatchObject({ status: 'passed', backend: 'namespace' });
  });

  test('but not what only the version of an upgrade knows', SLOW, async () => {
    const files = eth0('Address=192.0.2.10/24', 'Gateway=192.0.2.1', '[DHCPv4]', 'UseDNR=no');
    const options = { systemd: 252, backend: 'namespace' };
    expect((await verdict({ ...PASSING, files }, options)).status).toBe('passed');
    expect((await verdict({ ...PASSING, files, steps: [{ upgrade: 257 }] }, options)).reason).toContain('UseDNR=');
  });
});

test.each([
  [{ files: eth0('[Address]', 'Address=192.0.2.10/24', 'NetLabel=a') }, '[Address] NetLabel= in 10-eth0.network'],
  [{ steps: [{ run: 'id' }] }, 'the program "id"'],
  [{ steps: [{ run: 'cd /tmp' }] }, 'the program "cd"'],
  [{ steps: [{ run: "printf '[Match]\\nKernelVersion=1' >/etc/systemd/network/a.network" }] }, 'KernelVersion='],
])('--backend namespace refuses %j', async (spec, thing) => {
  const { exitCode, reason } = await verdict({ ...PASSING, ...spec }, { backend: 'namespace' });
  expect([exitCode, reason]).toEqual([3, expect.stringContaining(thing)]);
  expect(reason).toContain('--backend auto');
});

test('where nothing can boot, the answer is exit 3 with what each backend lacks', async () => {
  const path = scenarioFile({ ...PASSING, files: { ...STATIC, '/etc/modules-load.d/a.conf': 'fou' } });
  const { exitCode, all } = await netproof(['run', path, '--systemd', '257'], { env: { NETPROOF_NO_VM: '1' } });
  expect([exitCode, all]).toEqual([
    3,
    expect.stringMatching(/modules-load.d\/a.conf is not proven.*not vm: .*NETPROOF_NO_VM/s),
  ]);
});

// A fast sandbox would give each of these the other verdict.
test.each([
  ['bond-actor-priority', 'passed', 'ad_actor_sys_prio'],
  ['key-file-under-home', 'failed', '/home/admin/wg0.key'],
  ['udev-rule-sets-queue-length', 'passed', 'ATTR{tx_queue_len}='],
  ['ipv6-route-sysctl', 'passed', 'net.ipv6.route.min_adv_mss'],
  ['host0-gets-no-lease', 'failed', 'host0'],
])('%s has %s, as on a booted machine', SLOW, async (name, status, thing) => {
  const [result] = await runScenarios([`harness/test/unproven/${name}.yaml`], { systemd: 257 });
  expect(result).toMatchObject({ status, why: expect.stringContaining(thing) });
});
