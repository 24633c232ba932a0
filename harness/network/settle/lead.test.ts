import { describe, test } from 'vitest';
import { SLOW } from '../../test/slow.ts';
import { expectToPass, network } from '../../test/support.ts';

/** A router's advertisements make settling move the clock on. */
const LAN = { lan: { peer: { ra: { prefix: '2001:db8::/64' } } } };

const graced = (link, address, grace) =>
  network(link, `Address=${address}`, 'IPv6AcceptRA=no', `IgnoreCarrierLoss=${grace}`);

const [FIRST, SECOND] = ['192.0.2.10/24', '198.51.100.10/24'];

describe('the time that settling has skipped does not count', () => {
  test('for the older of two timers', () =>
    expectToPass({
      links: { eth0: {}, eth1: {}, ...LAN },
      files: {
        '0.network': graced('eth0', FIRST, '24s'),
        '1.network': graced('eth1', SECOND, '1500ms'),
        'lan.network': network('lan'),
      },
      steps: [
        { carrier: { eth0: false } },
        ...Array(3).fill({ link: { lan: 'up' } }),
        { carrier: { eth1: false } },
        { wait: '4s' },
        { expect: { addresses: [FIRST], absent: { addresses: [SECOND] } } },
      ],
    }));

  test('for a timer that a command sleeps through most of', () =>
    expectToPass({
      links: { eth0: {}, eth1: { carrier: false } },
      files: { '0.network': graced('eth0', FIRST, '9s'), '1.network': network('eth1', `Address=${SECOND}`) },
      steps: [{ carrier: { eth0: false, eth1: true } }, { run: 'sleep 3' }, { expect: { addresses: [FIRST] } }],
    }));

  test('for the renewal of a lease', SLOW, () => {
    const server = (dns) => ({ dhcp4: { lease: FIRST, dns, time: '10min' } });
    const has = (dns) => ({ expect: { networkd: { eth0: { dns: [dns] } } } });
    return expectToPass({
      links: { eth0: { peer: server('192.0.2.53') }, ...LAN },
      files: { '0.network': network('eth0', 'DHCP=ipv4', 'IPv6AcceptRA=no'), 'lan.network': network('lan') },
      steps: [
        { peer: { eth0: server('192.0.2.54') } },
        ...Array(4).fill({ link: { lan: 'up' } }),
        { wait: '230s' },
        has('192.0.2.53'),
        { wait: '80s' },
        has('192.0.2.54'),
      ],
    });
  });
});
