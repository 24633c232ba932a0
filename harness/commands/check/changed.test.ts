import { expect, onTestFinished, test, vi } from 'vitest';
import { repository } from '../../test/repository.ts';
import { folder, netproof, network } from '../../test/support.ts';
import { changedMachines } from './changed.ts';

const UNIT = network('eth0', 'Address=192.0.2.10/24');
const NETPLAN = 'network:\n  version: 2\n  ethernets:\n    eth0: { dhcp4: true }\n';
const ROUTE = '[Route]\nDestination=10.0.0.0/8\nGateway=192.0.2.1\n';

async function machinesIn(cwd, files, each = false) {
  const before = process.cwd();
  process.chdir(cwd);
  try {
    return (await changedMachines(files, each)).map((paths) => paths.join(' '));
  } finally {
    process.chdir(before);
  }
}

test.for([
  ['a unit', { 'a/1.network': UNIT, 'b/1.network': UNIT }, ['a']],
  ['a unit at the top', { '1.network': UNIT }, ['.']],
  ['a unit with its ending in capitals', { 'a/2.NETWORK': UNIT, 'a/1.network': UNIT }, ['a']],
  ['a drop-in', { 'a/1.network.d/r.conf': ROUTE, 'a/1.network': UNIT }, ['a']],
  ['a unit in a root', { 'm/a/usr/lib/systemd/network/1.network': UNIT }, ['m/a']],
  ['a unit in a root at the top', { 'etc/systemd/network/1.network.d/r.conf': ROUTE }, ['.']],
  ['sysctls in a root', { 'a/etc/sysctl.d/f.conf': 'net.ipv4.ip_forward=1\n', 'a/etc/netplan/1.yaml': NETPLAN }, ['a']],
  ['a rule in a copy of /etc', { 'a/udev/rules.d/7.rules': '', 'a/systemd/network/1.network': UNIT }, ['a']],
  ['sysctls beside units', { 'a/sysctl.d/f.conf': 'net.ipv4.ip_forward=1\n', 'a/1.network': UNIT }, ['a']],
  ["netplan's folder", { 'a/netplan/1.yaml': 'anything: 1\n', 'a/docs/b.md': '' }, ['a']],
  ['loose netplan files', { 'a/1.yaml': NETPLAN, 'a/2.yaml': NETPLAN }, ['a']],
  ["netplan beside other programs' YAML", { '1.yaml': NETPLAN, 'compose.yaml': 'version: "3"\n' }, ['1.yaml']],
  ['netplan with a misspelt top', { 'a/1.yaml': NETPLAN.replace('network', 'netwrok') }, ['a']],
  ['netplan that is no YAML', { 'a/1.yaml': `${NETPLAN} }: [` }, ['a']],
  ['version 1', { 'a/n.yaml': { version: 1, config: [{ type: 'physical', name: 'eth0' }] } }, ['a']],
  ['a seed', { 'a/user-data': '#cloud-config\n{}\n', 'a/network-config': NETPLAN }, ['a']],
  ['a page', { 'a/README.md': UNIT, 'a/1.network': UNIT }, []],
  ['a scenario', { 'a/b.scenario.yaml': { files: { '1.network': UNIT } } }, []],
  ["another program's network", { 'vars.yml': { network: { name: 'office' } }, '1.yaml': NETPLAN }, []],
  ["another program's VLANs", { 'a.yml': { vlans: { office: 7 }, network: { bridges: ['br0'] } } }, []],
  ['version 2 with no top', { 'a/n.yaml': { version: 2, bridges: { br0: {} } } }, ['a']],
  ['package.json', { 'package.json': { version: '1.0.0', config: {} } }, []],
  ['user-data with no network', { 'a/user-data': '#cloud-config\nwrite_files: [{ path: /a, content: b }]\n' }, []],
  ['sysctls alone', { 'etc/sysctl.d/f.conf': 'net.ipv4.ip_forward=1\n' }, []],
  ["other sysctls beside a program's YAML", { 'etc/sysctl.d/f.conf': 'vm.swappiness=1\n', 'a.yml': 'b: 1\n' }, []],
  ["another program's .conf", { 'web/nginx.conf': 'user www;\n' }, []],
])('the machine of %s', async ([, files, machines]) => {
  expect(await machinesIn(folder(files), Object.keys(files).slice(0, 1))).toEqual(machines);
});

test('a machine is checked once, and with --each a YAML file is a machine', async () => {
  const files = { 'a/1.network': UNIT, 'a/2.network': UNIT, 'b/db.yaml': NETPLAN, 'b/web.yaml': NETPLAN };
  const cwd = folder(files);
  expect(await machinesIn(cwd, Object.keys(files))).toEqual(['a', 'b']);
  expect(await machinesIn(cwd, Object.keys(files), true)).toEqual(['a', 'b/db.yaml', 'b/web.yaml']);
});

test('files that each look like a machine are not merged without a word, unless they are numbered', async () => {
  const own = { network: { version: 2, ethernets: { eth0: { addresses: ['192.0.2.10/24'] } } } };
  const cwd = folder({ 'a/db.yaml': own, 'a/web.yaml': own, 'b/10-x.yaml': own, 'b/20-y.yaml': own });
  await expect(machinesIn(cwd, ['a/db.yaml'])).rejects.toThrow('a/db.yaml and a/web.yaml both give eth0 addresses');
  expect(await machinesIn(cwd, ['a/db.yaml'], true)).toEqual(['a/db.yaml']);
  expect(await machinesIn(cwd, ['b/10-x.yaml'])).toEqual(['b']);
});

test('a file that is deleted or moved away counts for the machine that it left, if that is still there', async () => {
  const names = ['a/1', 'a/2', 'b/1', 'b/2', 'c/1', 'd/1'].map((name) => [`${name}.network`, UNIT]);
  const { cwd, git } = await repository(Object.fromEntries(names));
  await git('rm', 'a/2.network', 'c/1.network');
  await git('mv', 'b/2.network', 'd/2.network');
  expect(await machinesIn(cwd, ['d/2.network'])).toEqual(['a', 'b', 'd']);
  await git('commit', '-m', 'second');
  expect(await machinesIn(cwd, [])).toEqual([]);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('PRE_COMMIT_FROM_REF', 'HEAD~').stubEnv('PRE_COMMIT_TO_REF', 'HEAD');
  expect(await machinesIn(cwd, [])).toEqual(['a', 'b']);
});

test('a shared file counts for each machine that links to it', async () => {
  const files = { 'shared/routes/r.conf': ROUTE, 'a/1.network': UNIT, 'b/1.network': UNIT, 'c/1.network': UNIT };
  const links = { 'a/1.network.d': '../shared/routes', 'b/1.network.d/r.conf': '../../shared/routes/r.conf' };
  const { cwd } = await repository(files, {}, links);
  expect(await machinesIn(cwd, ['shared/routes/r.conf'])).toEqual(['a', 'b']);
  expect(await machinesIn(cwd, ['a/1.network.d'])).toEqual(['a']);
});

test('links that lead in a circle or out of the repository are not followed', async () => {
  const outside = folder({ 'b/1.network': UNIT });
  const links = { 'a/up': '..', 'a/here': '.', loop: 'loop', out: outside };
  const { cwd } = await repository({ 'a/1.network': UNIT }, {}, links);
  expect(await machinesIn(cwd, ['loop', 'out'])).toEqual([]);
  expect(await machinesIn(cwd, ['a/1.network'])).toContain('a');
});

test('a file that the commit forgets is refused, unless git ignores it', async () => {
  const later = { 'a/1.network': `${UNIT}Bridge=br0\n`, 'a/br0.netdev': '', 'a/notes.md': '', 'b/1.network': UNIT };
  const { cwd, git, write } = await repository({ 'a/1.network': UNIT }, later);
  await git('add', 'a/1.network');
  await expect(machinesIn(cwd, ['a/1.network'])).rejects.toThrow('a/br0.netdev would be checked with the commit');
  write({ '.gitignore': '*.netdev\n' });
  expect(await machinesIn(cwd, ['a/1.network'])).toEqual(['a']);
});

test('the command fails for the changed machine alone, and passes where no machine changed', async () => {
  const broken = `${UNIT}Gateway=198.51.100.1\n`;
  const cwd = folder({ 'a/1.network': broken, 'b/1.network': broken, 'README.md': '' });
  const check = (...files) => netproof(['check', '--changed', '--systemd', '257', ...files], { cwd });
  const { exitCode, stdout } = await check('README.md', 'a/1.network');
  expect([exitCode, stdout.match(/^FAIL +\S+/gm)]).toEqual([1, ['FAIL  a']]);
  expect([(await check('README.md')).exitCode, (await check()).exitCode]).toEqual([0, 0]);
});

test("a repository's own folder is no part of the machine at its top", async () => {
  const objects = Array.from({ length: 2001 }, (_, index) => [`.git/objects/${index}`, '']);
  const cwd = folder({ '1.network': UNIT, ...Object.fromEntries(objects) });
  const { exitCode, all } = await netproof(['check', '.', '--first-boot', '--systemd', '257', '--verbose'], { cwd });
  expect([exitCode, all]).toEqual([0, expect.not.stringContaining('.git')]);
});
