import { describe, expect, test } from 'vitest';
import { takeAllAsProven } from '../../test/all-proven.ts';
import { describeEach, SLOW, slow } from '../../test/slow.ts';
import { eth0, expectToPass, network, PASSING, verdict } from '../../test/support.ts';

const LEASED = { links: { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24' } } } }, files: eth0('DHCP=ipv4') };

const since = (step, block) => [step, { expect: { since: 'step', ...block } }];

const QUIETLY = { addresses: ['192.0.2.10/24'], absent: { log: ['RELEASE'] } };
const KEPT = { ...QUIETLY, absent: { ...QUIETLY.absent, events: ['deleted address 192.0.2.10/24'] } };

describeEach(['namespace', slow('container')])('in a %s', (backend) => {
  test('a restart keeps the lease and its address, each time, and a stop gives them back', () =>
    expectToPass(
      {
        ...LEASED,
        steps: [...since('restart', KEPT), ...since('restart', KEPT), ...since('stop', { log: ['RELEASE'] })],
      },
      { backend },
    ));

  test('neither a restart of 252 nor its upgrade gives the lease back', SLOW, () =>
    expectToPass(
      {
        ...LEASED,
        steps: [...since('restart', QUIETLY), ...since({ upgrade: 257 }, QUIETLY), ...since('restart', KEPT)],
      },
      { backend, systemd: 252 },
    ),
  );
});

test('a descriptor in the store outlasts a restart, and not a stop', SLOW, () => {
  const tap = '[NetDev]\nName=tap0\nKind=tap\n[Tap]\nKeepCarrier=yes\n';
  const has = (flag) => ({ links: { tap0: { flags: [flag] } } });
  // Where the host's kernel has no dummy links, this keeps the scenario in the namespaces of the resident VM.
  const dummy = '[NetDev]\nName=dummy0\nKind=dummy\n';
  const files = {
    '10.netdev': tap,
    '20.netdev': dummy,
    '10.network': network('tap0', 'Address=192.0.2.10/24', 'IPv6AcceptRA=no'),
  };
  const kept = { ...has('LOWER_UP'), absent: { events: ['deleted address 192.0.2.10/24'], log: ['Lost carrier'] } };
  return expectToPass({ files, steps: [...since('restart', kept), 'stop', { expect: has('NO-CARRIER') }] }, {});
});

test('a networkd that a signal asks to end is left to systemd', async () => {
  takeAllAsProven();
  const steps = [{ run: 'kill $(grep -l ^systemd-network /proc/[0-9]*/comm | cut -d/ -f3)' }];
  const { exitCode, reason } = await verdict({ ...PASSING, steps }, { backend: 'namespace' });
  expect([exitCode, reason]).toEqual([3, expect.stringContaining('a networkd that was asked to end')]);
});

describe('systemctl in a command', SLOW, () => {
  const options = { backend: 'container' };
  const systemctl = (words) => ({ run: `systemctl ${words} systemd-networkd.service` });

  test('may restart, stop and start networkd, whose new timers run on the moved clock', () =>
    expectToPass(
      {
        ...LEASED,
        steps: [
          ...since(systemctl('restart'), KEPT),
          systemctl('stop systemd-networkd.socket'),
          { expect: { absent: { addresses: ['192.0.2.10/24'] } } },
          { files: eth0('LinkLocalAddressing=ipv4') },
          systemctl('start'),
          { expect: { addresses: ['within 169.254.0.0/16'] } },
        ],
      },
      options,
    ));

  test('does not hide a crash of the networkd that it started', async () => {
    const steps = [{ run: `${systemctl('restart').run}; ${systemctl('kill -s KILL').run}` }];
    const { failures } = await verdict({ ...PASSING, steps }, options);
    expect(failures).toMatchObject([{ kind: 'crash', text: expect.stringContaining('signal KILL') }]);
  });
});
