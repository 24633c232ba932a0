import { describe, expect, test } from 'vitest';
import { parseScenario } from '../scenario/load.ts';
import { SLOW, slow, testEach } from '../test/slow.ts';
import { eth0, PASSING, STATIC, verdict } from '../test/support.ts';
import { container } from './container/backend.ts';
import { needsOf } from './needs.ts';

const LINK = { '10.link': '[Match]\nOriginalName=eth0\n[Link]\nAlias=uplink\n' };
const UNIT = { '/etc/systemd/system/a.service': '' };
const BY_SLOT = { '10.network': '[Match]\nPath=pci-*\n[Network]\nAddress=192.0.2.10/24\nGateway=192.0.2.1\n' };

test.each([
  [STATIC, []],
  [LINK, ['udev']],
  [BY_SLOT, ['hardware']],
  [{ 'a.netdev': '[NetDev]\nKind = bond\n' }, ['kind bond']],
  [{ 'a.netdev': '[NetDev]\n#Kind=bond\n' }, []],
  [{ 'a.netdev': '[NetDev]\nKind=bridge\n', 'a.network': '[Match]\nType=ether\n' }, ['kind bridge', 'udev']],
  [{ 'a.network.d/b.conf': '[Network]\nIPMasquerade=both\n' }, ['nftables']],
  [{ '/run/udev/rules.d/a.rules': 'ACTION=="add", ENV{NM_UNMANAGED}="1"\n' }, []],
  [{ '/run/udev/rules.d/a.rules': 'ACTION=="add", RUN+="/bin/true"\n' }, ['udev', 'isolation', 'kernel']],
  [UNIT, ['isolation', 'boot']],
  [{ '/etc/sysctl.d/a.conf': 'net.core.default_qdisc = fq\n' }, ['udev', 'kernel']],
  [{ 'a.network': '[Route]\nTCPCongestionControlAlgorithm=dctcp\n' }, ['congestion dctcp']],
])('%j needs %j', (files, needs) => {
  expect(needsOf(parseScenario(JSON.stringify({ files }), 'a.yaml'), 257).map(({ what }) => what)).toEqual(needs);
});

describe('auto', () => {
  test('takes a namespace where nothing needs more', async () =>
    expect(await verdict(PASSING)).toMatchObject({ status: 'passed', backend: 'namespace' }));

  test('takes a namespace for a .link file too', async () => {
    const result = await verdict({ files: { ...STATIC, ...LINK }, expect: { links: { eth0: { ifalias: 'uplink' } } } });
    expect(result).toMatchObject({ status: 'passed', backend: 'namespace' });
  });

  test('takes a container for a host name in a lease, which no file asks for, and says why', SLOW, async () => {
    const links = { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24', hostname: 'leased' } } } };
    const result = await verdict({
      links,
      files: eth0('DHCP=ipv4'),
      expect: { sysctl: { 'kernel.hostname': 'leased' } },
    });
    expect(result).toMatchObject({ status: 'passed', backend: 'container', why: expect.stringContaining('host name') });
  });

  test("keeps a scenario's commands out of a container that could not hold them", SLOW, async () => {
    const result = await verdict({ files: STATIC, expect: { commands: { run: 'systemctl is-active dbus' } } });
    expect(result.backend).toBe((await container.canEscape()) ? 'vm' : 'container');
  });

  test('leaves the host for an image when the host will not do', SLOW, async () => {
    expect(await verdict({ ...PASSING, backend: 'container' }, { systemd: undefined })).toMatchObject({
      status: 'passed',
      image: '257',
    });
  });
});

testEach([
  [
    'namespace',
    { ...STATIC, ...UNIT },
    'a whole boot with the files in place (the file /etc/systemd/system/a.service is not',
  ],
  ['container', BY_SLOT, 'real NICs'],
  slow(['vm', { ...eth0(), 'a.netdev': '[NetDev]\nName=a\nKind=batadv\n' }, 'kind batadv']),
])('%s, forced on what it cannot serve, is exit 3', async (backend, files, missing) => {
  const result = await verdict({ ...PASSING, files, 'known-failure': { reason: 'any' } }, { backend });
  expect(result).toMatchObject({ exitCode: 3, reason: expect.stringContaining(missing) });
});
