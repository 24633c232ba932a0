/** @module-tag slow */
import { test } from 'vitest';
import { expectToPass, network } from '../../test/support.ts';

test('credentials, modules and their options act as at any boot', () =>
  expectToPass({
    links: { eth0: { peer: { files: { '10.network': network('eth0', 'Address=192.0.2.1/24') } } } },
    files: {
      '/etc/credstore/network.network.10-eth0': network('eth0', 'Address=192.0.2.10/24'),
      '/etc/credstore/network.wireguard.private.office': 'GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=\n',
      '/etc/modules-load.d/dummy.conf': 'dummy\n',
      '/etc/modprobe.d/zz.conf': 'options dummy numdummies=2\n',
      '20.netdev': '[NetDev]\nName=wg0\nKind=wireguard\n[WireGuard]\nPrivateKey=@network.wireguard.private.office\n',
    },
    expect: {
      addresses: ['192.0.2.10/24 dev eth0'],
      links: { dummy1: { kind: 'dummy' } },
      wireguard: { wg0: { 'public-key': 'vusmucdNusQBtIXWEZ0xmZXIXjxudqIQ8QEMRQ8p/CM=' } },
    },
  }));
