import { expect, test } from 'vitest';
import { check } from '../index.ts';
import { SLOW } from '../test/slow.ts';
import { eth0, folder, netproof, network, STATIC, verdict } from '../test/support.ts';
import { reporters } from './report/reporters.ts';

const ADDRESS = 'Address=192.0.2.10/24';

const checked = async (files, options = {}) => (await check([folder(files)], { systemd: 257, ...options }))[0];

const named = (findings) =>
  findings.map(({ code, file, line }) => `${code} ${file.replace(/.*np-test-\w+\//, '')}:${line}`);

const netplan = (...lines) => ({
  'a.yaml': ['network:', '  ethernets:', '    eth0:', ...lines.map((line) => `      ${line}`), ''].join('\n'),
});

test('what costs the machine nothing is a warning, which fails only under strict', async () => {
  const own = ['Address=192.0.2.10/24', 'Address=192.0.2.11', 'DHCP=none', 'UseDNS=yes', 'Name=eth0', '[Later]'];
  const files = {
    'etc/systemd/network/1.network': network('eth0', ...own),
    'etc/systemd/network/2.network': network('eth0', ADDRESS),
    'etc/systemd/network/3.network': '[Match]\n#Name=eth1\n',
  };
  const result = await checked(files, { strict: true });
  expect(result).toMatchObject({ status: 'failed', exitCode: 1, failures: [] });
  expect(
    named(result.warnings)
      .map((each) => each.replace('etc/systemd/network/', ''))
      .sort(),
  ).toEqual([
    'deprecated 1.network:6',
    'file-redundant 2.network:2',
    'file-redundant 3.network:1',
    'line-redundant 1.network:7',
    'line-redundant 1.network:8',
    'line-redundant 1.network:9',
    'value-assumed 1.network:5',
  ]);
  expect(reporters.junit([result])).toMatch(/<failure message="\w+: [^"]*" type="[a-z-]+">/);
  const lenient = await checked(files);
  expect(lenient.status).toBe('passed');
  expect(reporters.github([lenient])).toMatch(/^::warning file=[^,]*1\.network,line=6,title=deprecated /m);
  for (const name of ['pretty', 'junit', 'html']) expect(reporters[name]([lenient])).toContain('[value-assumed]');
});

test('a broadcast address that a /32 cannot have is a warning, and the address is still checked', async () => {
  const result = await checked(eth0('[Address]', 'Address=192.0.2.10/32', 'Broadcast=192.0.2.10'));
  expect([result.status, result.checked, named(result.warnings)]).toEqual([
    'passed',
    1,
    ['line-redundant 10-eth0.network:6'],
  ]);
});

test('their look-alikes that cost the machine something are errors', async () => {
  const { failures, warnings } = await checked({
    'etc/systemd/network/1.network': network(
      'eth0',
      ADDRESS,
      'UseDNS=no',
      'UseNTP=yes',
      '[DHCPv4]',
      'UseNTP=no',
      '[Later]',
      'A=1',
    ),
    'etc/systemd/network/2.network': network('eth0', ADDRESS, 'Gateway=192.0.2.1'),
    'etc/systemd/network/3.network': '[Match]\n#Name=eth1\n[Network]\nDHCP=yes\n',
    'etc/systemd/networkd.conf': '[Network]\nIPv4Forwarding=yes\nIPv4Forwarding=no\n',
    'etc/systemd/networkd.conf.d/a.cfg': '[Network]\nIPv6Forwarding=yes\n',
  });
  expect(warnings).toEqual([]);
  expect(
    named(failures)
      .map((each) => each.replace(/etc\/systemd\/(network\/)?/, ''))
      .sort(),
  ).toEqual([
    'file-unused 2.network:2',
    'file-unused networkd.conf.d/a.cfg:1',
    'line-ignored 1.network:5',
    'line-ignored 1.network:6',
    'line-ignored 1.network:9',
    'line-ignored 3.network:1',
    'value-overwritten networkd.conf:2',
  ]);
});

test("netplan's warning stands at its line, and its own UseMTU= draws none", async () => {
  const { status, warnings } = await checked(
    netplan('dhcp4: true', 'mtu: 1400', 'gateway6: 2001:db8::1', 'addresses: [2001:db8::2/64]'),
  );
  expect([status, named(warnings)]).toEqual(['passed', ['deprecated a.yaml:6']]);
});

test.each([
  ['a netdev that networkd cannot find', eth0(ADDRESS, 'Bridge=br0'), 'line-ignored 10-eth0.network:5'],
  [
    'a key that networkd names',
    eth0(ADDRESS, 'IPv6AcceptRA=yes', 'LinkLocalAddressing=no'),
    'line-ignored 10-eth0.network:5',
  ],
  ["netplan's refusal", netplan('dhcp4: true', 'adresses: []'), 'renderer-refused a.yaml:5'],
])('%s is found at its line', async (_, files, expected) => {
  expect(named((await checked(files)).failures)[0]).toBe(expected);
});

test('a warning is no failure of "declared"', async () => {
  const result = await verdict({
    files: eth0(ADDRESS, 'DHCP=none'),
    expect: { declared: true },
    steps: ['reload', { expect: { addresses: ['192.0.2.10/24'] } }],
  });
  expect(result).toMatchObject({ status: 'passed', warnings: [{ code: 'deprecated' }] });
});

test('a comment accepts its codes at the setting below it, and nowhere else', async () => {
  const lines = [
    '# netproof: allow deprecated, line-ignored -- on purpose',
    '',
    'Gatway=x',
    'Adress=x',
    '; netproof: allow deprecated',
    'DSN=x',
  ];
  const { failures, allowed } = await checked(eth0(ADDRESS, ...lines));
  expect(named(allowed)).toEqual(['line-ignored 10-eth0.network:7']);
  expect(named(failures)).toEqual(['line-ignored 10-eth0.network:8', 'line-ignored 10-eth0.network:10']);
});

test.each([
  [
    'networkd',
    eth0(ADDRESS, '[Route]', 'Destination=10.0.0.0/8', '# netproof: allow gateway-unreachable', 'Gateway=198.51.100.1'),
  ],
  [
    'netplan',
    netplan(
      'addresses: [192.0.2.10/24]',
      'routes:',
      '- to: 10.0.0.0/8',
      '  # netproof: allow gateway-unreachable',
      '  via: 198.51.100.1',
    ),
  ],
])("for %s, a comment within a route accepts it and its link's failure", async (_, files) => {
  const { failures, allowed } = await checked(files);
  expect([failures, allowed.map(({ kind }) => kind)]).toEqual([[], ['missing', 'unsettled']]);
});

test.each([
  ['a comment', eth0('# netproof: allow line-ignord', ADDRESS), [], /10-eth0.network:4: .*did you mean "line-ignored"/],
  [
    'a YAML comment',
    netplan('# netproof: allow deprecatd', 'dhcp4: true'),
    [],
    /a.yaml:4: .*did you mean "deprecated"/,
  ],
  ['the option', STATIC, ['--allow', 'constructor'], /no finding has the code "constructor"/],
  [
    'the config file',
    { ...STATIC, 'c.cfg': 'allow:\n- deprecated\n- no-answr\n' },
    ['--config', 'c.cfg'],
    /c.cfg:3: .*"no-answer"/,
  ],
])('an unknown code in %s is bad input', async (_, files, flags, said) => {
  const { exitCode, all } = await netproof(['check', Object.keys(files)[0], '--systemd', '257', ...flags], {
    cwd: folder(files),
  });
  expect([exitCode, all]).toEqual([2, expect.stringMatching(said)]);
});

test('the codes of the config file and of the option add up', async () => {
  const cwd = folder({ ...eth0(ADDRESS, 'Gatway=x', 'DHCP=none'), 'netproof.config.yaml': { allow: ['deprecated'] } });
  const flags = ['--systemd', '257', '--strict', '--allow', 'line-ignored'];
  const { exitCode, stdout } = await netproof(['check', '10-eth0.network', ...flags], { cwd });
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('allowed   2 findings')]);
});

const routes = (count, gateway) =>
  Array.from({ length: count }, (_, index) => `[Route]\nDestination=10.0.${index}.0/24\nGateway=${gateway}`);

test('one cause is reported once, but JSON has every failure', async () => {
  const result = await checked(eth0(ADDRESS, ...routes(200, '198.51.100.1')));
  expect(result.failures.map(({ code }) => code)).toEqual(Array(201).fill('gateway-unreachable'));
  expect(result.causes).toHaveLength(1);
  for (const name of ['pretty', 'junit']) {
    expect(reporters[name]([result]).split('\n').length).toBeLessThan(25);
    expect(reporters[name]([result])).toContain('201 in all');
  }
  expect(reporters.github([result]).match(/^::error/gm)).toHaveLength(1);
});

test('wrong expectations of one table share its listing', async () => {
  const wrong = Array.from({ length: 40 }, (_, index) => `10.0.${index}.0/24 via 192.0.2.2`);
  const text = reporters.pretty([
    await verdict({ files: eth0(ADDRESS, ...routes(40, '192.0.2.1')), expect: { routes: wrong } }),
  ]);
  expect(text.match(/^ {2}routes /gm)).toHaveLength(1);
  expect(text).toContain('37 more like these, 40 in all');
});

test('a pass is a few lines, and counts all the lines of a file that is unchecked as a whole', async () => {
  const other = (index) => [
    `9${index}.network`,
    `[Match]\nName=x${index}*\n# a comment\n[Network]\nDHCP=yes\nDNS=192.0.2.53\n`,
  ];
  const files = { ...STATIC, ...Object.fromEntries(Array.from({ length: 30 }, (_, index) => other(index))) };
  const result = await checked(files, { link: ['eth0'] });
  expect(result).toMatchObject({ status: 'passed', lines: { total: 93, unchecked: 90 } });
  const [short, long] = [false, true].map((verbose) => reporters.pretty([result], { verbose }).split('\n'));
  expect(short.length).toBeLessThan(9);
  expect(short).toContainEqual(expect.stringMatching(/unchecked 90 of 93 lines: .*more/));
  expect(long.filter((line) => /9\d+\.network:2: /.test(line))).toHaveLength(30);
});

test('a device of a YAML file that is unchecked counts with all its lines', async () => {
  const other =
    '    eth1:\n      renderer: NetworkManager\n      addresses:\n      - 10.0.0.2/24\n      - 10.0.0.3/24\n';
  const { lines } = await checked({ 'a.yaml': netplan('addresses: [192.0.2.10/24]')['a.yaml'] + other });
  expect(lines).toEqual({ total: 4, unchecked: 3 });
});

test('of two tunnels on one port, one is found down for that reason', SLOW, async () => {
  const keys = ['kG7JfmxtROlBSPZHRGk1R8ohVg9C/ZX9NfL7O+x+SFM=', 'YORF8MHgniOTpfSHj6VRvplYnETyoss7GKU21eH9VWU='];
  const files = keys.flatMap((key, n) => [
    [`wg${n}.netdev`, `[NetDev]\nName=wg${n}\nKind=wireguard\n[WireGuard]\nPrivateKey=${key}\nListenPort=51820\n`],
    [`wg${n}.network`, network(`wg${n}`, `Address=10.${n}.0.1/24`)],
  ]);
  const { failures } = await checked({ ...STATIC, ...Object.fromEntries(files) });
  expect(failures[0]).toMatchObject({ line: 6, text: expect.stringMatching(/port 51820 is taken by wg\d/) });
  expect(new Set(failures.map(({ code }) => code))).toEqual(new Set(['port-in-use']));
});
