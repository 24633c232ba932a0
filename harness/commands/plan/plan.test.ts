import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plan, runScenarios } from '../../index.ts';
import { placeText } from '../../support/errors.ts';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { eth0, folder, netproof, network, STATIC } from '../../test/support.ts';

const [ADDRESS, GATEWAY, HOST] = ['Address=192.0.2.10/24', 'Gateway=192.0.2.1', '203.0.113.9'];

const plus = (...lines) => eth0(ADDRESS, GATEWAY, ...lines);

const macvlan = (mode) => ({
  ...plus('MACVLAN=mv0'),
  'mv0.netdev': `[NetDev]\nName=mv0\nKind=macvlan\n[MACVLAN]\nMode=${mode}\n`,
});

const netplan = (devices) => ({ 'a.yaml': { network: { version: 2, ...devices } } });

const inFolder = (name, files) => Object.entries(files).map(([path, text]) => [`${name}/${path}`, text]);

const bothIn = (old, next) => folder(Object.fromEntries([...inFolder('old', old), ...inFolder('new', next)]));

/** The result of a plan, with its lines as a user would read them. */
async function planOf(old, next, options = {}) {
  const root = bothIn(old, next);
  const [result] = await plan([join(root, 'old'), join(root, 'new')], { systemd: 257, ...options });
  const lines = (all = []) =>
    all.map((each) =>
      [placeText(each), each.code, each.step, each.sign, each.text]
        .filter(Boolean)
        .join(' | ')
        .replaceAll(`${root}/`, ''),
    );
  const { changes, interrupted, reachable } = result.plan ?? {};
  return {
    ...result,
    changes: lines(changes),
    interrupted: lines(interrupted),
    reachable,
    errors: lines(result.failures),
    warnings: lines(result.warnings),
  };
}

const QUIET = { status: 'passed', changes: [], interrupted: [], errors: [], warnings: [] };

test('what comes has its line in the new files, and what goes in the old', async () => {
  expect(await planOf(STATIC, eth0('DNS=192.0.2.53', 'Address=192.0.2.20/24', GATEWAY))).toMatchObject({
    ...QUIET,
    changes: [
      'old/10-eth0.network:4 | - | 192.0.2.10/24 dev eth0',
      'new/10-eth0.network:5 | + | 192.0.2.20/24 dev eth0',
      'new/10-eth0.network:4 | + | eth0 dns 192.0.2.53',
    ],
    // The kernel takes this route away without a notification.
    interrupted: ['new/10-eth0.network:6 | default via 192.0.2.1 dev eth0 goes and comes back'],
  });
});

test('an error says what it would take', async () => {
  expect((await planOf(macvlan('bridge'), macvlan('private'))).errors).toEqual([
    'new/mv0.netdev:5 | not-applied | the change | mv0 keeps mode bridge, but new/mv0.netdev:5 says private\n' +
      'a restart of networkd does not help; it takes a reboot, or deleting mv0 before the restart',
  ]);
});

test('networkd.conf takes a restart, which --by makes', async () => {
  const old = plus();
  const next = { ...old, 'networkd.conf': '[Network]\nIPv4Forwarding=yes\n' };
  expect((await planOf(old, next)).errors).toEqual([expect.stringMatching(/not-applied.*\nit takes a restart/)]);
  expect(await planOf(old, next, { by: 'restart' })).toMatchObject({ errors: [], warnings: [] });
});

testEach([
  ['a .link file', { '10-eth0.link': '[Match]\nOriginalName=eth0\n[Link]\nMTUBytes=1400\n' }],
  ['sysctl.d', { 'sysctl.d/50-a.conf': 'net.ipv4.ip_forward=1\n' }],
])('%s waits for the next boot, whether it comes or goes', async (_, more) => {
  expect((await planOf(STATIC, { ...STATIC, ...more })).errors).toEqual([
    expect.stringMatching(/^new.* not-applied .*\n.*it takes a reboot$/),
  ]);
  expect(await planOf({ ...STATIC, ...more }, STATIC)).toMatchObject({
    errors: [],
    warnings: [expect.stringMatching(/^old.* left-over .*until the next boot/)],
  });
});

test('a left-over fails only a strict plan, and a comment in the old file accepts it', async () => {
  const mtu = (...comment) => plus('[Link]', ...comment, 'MTUBytes=1400');
  expect(await planOf(mtu(), STATIC, { strict: true })).toMatchObject({
    status: 'failed',
    warnings: ['old/10-eth0.network:7 | left-over | eth0 keeps mtu 1400 until the next boot, and then has 1500'],
  });
  expect(await planOf(mtu('# netproof: allow left-over'), STATIC, { strict: true })).toMatchObject(QUIET);
});

test('of the warnings of check, only the new ones count', async () => {
  const rule = (...more) => plus('[RoutingPolicyRule]', 'From=192.0.2.10', 'Table=100', ...more);
  expect((await planOf(STATIC, rule())).warnings).toEqual([expect.stringContaining('rule-without-effect')]);
  expect((await planOf(rule(), rule('[Network]', 'DNS=192.0.2.53'))).warnings).toEqual([]);
});

testEach([
  ['temporary addresses and lifetimes', eth0('DHCP=yes', 'IPv6AcceptRA=yes', 'IPv6PrivacyExtensions=yes')],
  ['an address from a pool', eth0('Address=0.0.0.0/24')],
  ['equal hops', eth0('Address=2001:db8::10/64', ...[1, 2, 3, 4].map((hop) => `Gateway=2001:db8::${hop}`))],
  ['rules with no priority', plus(...[1, 2, 3].flatMap((n) => ['[RoutingPolicyRule]', `FirewallMark=${n}`]))],
  slow([
    'a random MAC',
    { ...eth0('IPv6AcceptRA=yes'), '10-a.link': '[Match]\nOriginalName=eth0\n[Link]\nMACAddressPolicy=random\n' },
  ]),
])('there is no noise from %s', async (_, files) => {
  expect(await planOf(files, files, { strict: true })).toMatchObject(QUIET);
});

test('the MAC that a bond draws when it loses its last port is called random', SLOW, async () => {
  const bond = { 'bond0.netdev': '[NetDev]\nName=bond0\nKind=bond\n', 'bond0.network': network('bond0') };
  const { changes } = await planOf({ ...bond, ...eth0('Bond=bond0') }, { ...bond, ...STATIC });
  expect(changes).toContainEqual(expect.stringMatching(/bond0 address \S+ -> random$/));
});

test("a bridge's MAC is not random once it is that of a port", async () => {
  const bridge = {
    'br0.netdev': '[NetDev]\nName=br0\nKind=bridge\nMACAddress=none\n',
    '10-br0.link': '[Match]\nOriginalName=br0\n[Link]\nMACAddressPolicy=none\n',
    'br0.network': network('br0'),
  };
  const { changes } = await planOf({ ...bridge, ...STATIC }, { ...bridge, ...eth0('Bridge=br0') });
  expect(changes).toContainEqual(expect.stringMatching(/br0 address random -> 02:00:00:00:00:01$/));
});

describe('--keep-reachable', () => {
  const keep = { keepReachable: [HOST, '192.0.2.77'] };

  test('a host beyond the gateway and a neighbour both get their answers', async () => {
    const bridged = {
      ...eth0('Bridge=br0'),
      'br0.netdev': '[NetDev]\nName=br0\nKind=bridge\n',
      'br0.network': network('br0', ADDRESS, GATEWAY),
    };
    expect(await planOf(STATIC, bridged, keep)).toMatchObject({
      errors: [],
      reachable: [`${HOST} still reaches 192.0.2.10`, '192.0.2.77 still reaches 192.0.2.10'],
    });
  });

  test.each([
    [eth0(ADDRESS), 'has no route back'],
    [plus('[Route]', 'Destination=203.0.113.0/24', 'Type=blackhole'), 'has no route back'],
    [plus('[Route]', 'Destination=203.0.113.0/24'), 'for a neighbour on eth0'],
    [{ '10-eth0.network': network('eht0', ADDRESS, GATEWAY) }, 'leave by eht0'],
  ])('%j cuts the host off', async (next, why) => {
    const { errors } = await planOf(STATIC, next, { keepReachable: [HOST] });
    expect(errors).toEqual([
      expect.stringMatching(new RegExp(`cut-off.*${HOST} no longer reaches 192.0.2.10.*${why}`)),
    ]);
  });

  test('a gateway that only the new files name is a warning, and one that was in use or is leased is none', async () => {
    const [moved, options] = [eth0(ADDRESS, 'Gateway=192.0.2.7'), { keepReachable: [HOST] }];
    expect(await planOf(STATIC, moved, options)).toMatchObject({
      errors: [],
      warnings: [expect.stringMatching(/^new\/10-eth0.network:5 \| gateway-untried .*192.0.2.7 instead of 192.0.2.1/)],
      reachable: [`${HOST} still reaches 192.0.2.10, if 192.0.2.7 is a router`],
    });
    const inUse = plus('[Route]', 'Destination=10.0.0.0/8', 'Gateway=192.0.2.7');
    expect((await planOf(inUse, moved, options)).warnings).toEqual([]);
    const leased = await planOf(moved, eth0(ADDRESS, 'DHCP=ipv4'), { ...options, dhcp: ['eth0=192.0.2.50/24'] });
    expect(leased.reachable).toEqual([`${HOST} still reaches 192.0.2.10`]);
  });

  test('a host that only the next boot cuts off', async () => {
    const renamed = { ...STATIC, '10-a.link': '[Match]\nOriginalName=eth0\n[Link]\nName=lan0\n' };
    const { errors } = await planOf(STATIC, renamed, { keepReachable: [HOST] });
    expect(errors[0]).toContain('cut-off | the next boot');
  });

  test('a lease that moves to a bridge is given again, but not to the same client', async () => {
    const bridged = {
      ...eth0('Bridge=br0'),
      'br0.netdev': '[NetDev]\nName=br0\nKind=bridge\n',
      'br0.network': network('br0', 'DHCP=ipv4'),
    };
    const { errors, warnings } = await planOf(eth0('DHCP=ipv4', '[DHCPv4]', 'SendRelease=no'), bridged, {
      keepReachable: [HOST],
    });
    expect([errors, warnings]).toEqual([[expect.stringMatching(/cut-off.*another client id/)], []]);
  });

  test.each([
    ['2001:db8::1', 'even before the change'],
    ['192.0.2.10', "the machine's own address"],
  ])('%s proves nothing', async (host, why) => {
    expect(await planOf(STATIC, STATIC, { keepReachable: [host] })).toMatchObject({
      exitCode: 2,
      reason: expect.stringContaining(why),
    });
  });
});

describe('input for netplan', () => {
  const onEth0 = (address) => netplan({ ethernets: { eth0: { addresses: [address] } } });

  test('is applied by netplan apply, which does not restart networkd', SLOW, async () => {
    const result = await planOf(onEth0('192.0.2.10/24'), onEth0('192.0.2.11/24'));
    expect(result).toMatchObject({ status: 'passed', name: expect.stringMatching(/by netplan apply$/), warnings: [] });
    expect(result.changes).toEqual([expect.stringMatching(/^old.*- \| 192.0.2.10/), expect.stringMatching(/^new.*11/)]);
  });

  test('may take the place of plain files, and give way to them', async () => {
    expect(await planOf(eth0(ADDRESS), onEth0('192.0.2.10/24'), { by: 'reload' })).toMatchObject(QUIET);
    expect(await planOf(onEth0('192.0.2.10/24'), eth0(ADDRESS))).toMatchObject(QUIET);
  });

  test('is not applied if nothing has changed', async () => {
    const leased = netplan({ ethernets: { eth0: { dhcp4: true } } });
    expect(await planOf(leased, leased)).toMatchObject({ ...QUIET, backend: 'namespace' });
  });

  test('fails at its line if netplan refuses it', async () => {
    const { errors } = await planOf(onEth0('192.0.2.10/24'), netplan({ ethernets: { eth0: { adresses: [] } } }));
    expect(errors).toEqual([expect.stringMatching(/^new\/a.yaml:5 \| renderer-refused/)]);
  });
});

test('an upgrade is judged at the next boot too', SLOW, async () => {
  const root = folder(plus('IPForward=ipv4'));
  const [{ failures, systemd }] = await plan([root], { systemd: 252, upgradeTo: 257 });
  expect([systemd, failures]).toMatchObject([257, [{ line: 6, step: 'the next boot' }]]);
});

test('which NIC wins the race for which lease is no difference, and a lease that is given up is one', async () => {
  const lan = (first, second) => ({
    'a.scenario.yaml': {
      links: { lan0: { wire: 'lan' }, lan1: { wire: 'lan' } },
      hosts: { server: { wires: ['lan'], dhcp4: { lease: ['192.0.2.10/24', '192.0.2.11/24'], router: '192.0.2.1' } } },
      files: { '0.network': network('lan0', first), '1.network': network('lan1', second) },
    },
  });
  // The old machine has only one client, which gets the first lease. At a boot, either NIC may.
  const root = bothIn(lan('DHCP=no', 'DHCP=ipv4'), lan('DHCP=ipv4', 'DHCP=ipv4'));
  const [old, next] = ['old', 'new'].map((side) => join(root, side, 'a.scenario.yaml'));
  const [[more], [fewer]] = [await plan([old, next], { systemd: 257 }), await plan([next, old], { systemd: 257 })];
  expect([more.failures, more.warnings]).toEqual([[], []]);
  expect(more.plan.changes.filter(({ text }) => text.includes('lan1'))).toEqual([]);
  expect(fewer.plan.changes).toContainEqual(
    expect.objectContaining({ sign: '-', text: expect.stringMatching(/24 dev lan0/) }),
  );
});

test('two folders of machines are paired by name', async () => {
  const machines = (files) => Object.fromEntries(Object.entries(files).flatMap((pair) => inFolder(...pair)));
  const root = bothIn(machines({ a: STATIC, b: STATIC }), machines({ b: plus('DNS=192.0.2.53'), c: STATIC }));
  const results = await plan([join(root, 'old'), join(root, 'new')], { systemd: 257 });
  expect(results.map(({ name, plan }) => [name.replaceAll(`${root}/`, ''), plan.changes.length])).toEqual([
    ['old/b -> new/b, by reload', 1],
    ['nothing -> new/c, by reload', 3],
  ]);
});

describe('--save', () => {
  testEach([
    ['a change that works', STATIC, plus('[Route]', 'Destination=198.51.100.0/24'), {}, 'passed'],
    ['a new address', STATIC, eth0('Address=192.0.2.20/24', GATEWAY), { by: 'restart' }, 'passed'],
    ['a left-over', plus('[Link]', 'MTUBytes=1400'), STATIC, {}, 'passed'],
    ['a strict left-over', plus('[Link]', 'MTUBytes=1400'), STATIC, { strict: true }, 'failed'],
    ['what is not applied', macvlan('bridge'), macvlan('private'), {}, 'failed'],
    ['a host that is cut off', STATIC, eth0(ADDRESS), { keepReachable: [HOST] }, 'failed'],
    ['a host that is kept', STATIC, plus('DNS=192.0.2.53'), { keepReachable: [HOST] }, 'passed'],
    ['another renderer', netplan({ ethernets: { eth0: { dhcp4: true } } }), STATIC, {}, 'passed'],
    slow(['netplan', ...[true, false].map((dhcp4) => netplan({ ethernets: { eth0: { dhcp4 } } })), {}, 'passed']),
  ])("of %s has the plan's verdict", async (_, old, next, options, status) => {
    const save = join(folder(), 'a.scenario.yaml');
    const planned = await planOf(old, next, { ...options, save });
    const [saved] = await runScenarios([save], { systemd: 257 });
    expect([planned.status, saved.status], readFileSync(save, 'utf8') + JSON.stringify(saved)).toEqual([
      status,
      status,
    ]);
  });

  test('overwrites nothing', async () => {
    const save = join(folder({ 'a.scenario.yaml': 'mine' }), 'a.scenario.yaml');
    expect(await planOf(STATIC, STATIC, { save })).toMatchObject({
      exitCode: 2,
      reason: expect.stringContaining('--force'),
    });
    expect(readFileSync(save, 'utf8')).toBe('mine');
  });
});

test.each([
  ['pretty', /^ {2}changes +\+ eth0 dns 192.0.2.53 +new\/10-eth0.network:6$/m],
  ['json', /"sign": "\+",\s+"text": "eth0 dns 192.0.2.53"/],
  ['junit', /<system-out>changes +\+ eth0 dns 192.0.2.53/],
  ['github', /^::notice file=new\/10-eth0.network,line=6,.*eth0 dns 192.0.2.53/m],
  ['html', /\+ eth0 dns 192.0.2.53/],
])('the reporter %s has the plan', async (reporter, line) => {
  const cwd = bothIn(STATIC, plus('DNS=192.0.2.53'));
  const args = ['plan', 'old', 'new', '--systemd', '257', '--reporter', reporter, '--output', 'report'];
  const { exitCode } = await netproof(args, { cwd, env: { GITHUB_WORKSPACE: cwd } });
  expect([exitCode, readFileSync(join(cwd, 'report'), 'utf8')]).toEqual([0, expect.stringMatching(line)]);
});

test.each([
  [['a'], {}, 'name the old and the new'],
  [['a', 'b', 'c'], { upgradeTo: 257 }, 'name the old and the new'],
  [['a'], { upgradeTo: 257, by: 'reload' }, 'takes no --by'],
  [['a', 'b'], { by: 'magic' }, '--by is reload'],
  [['a', 'b'], { keepReachable: ['example.org'] }, 'the address of one host'],
  [['a', 'b'], { keepReachable: ['127.0.0.1'] }, 'special address'],
])('%j with %j is refused', (paths, options, reason) => expect(plan(paths, options)).rejects.toThrow(reason));
