import { test } from 'vitest';
import { expectToPass, network } from '../../test/support.ts';

test('events name a renamed link as it is called by then', () =>
  expectToPass({
    files: { '10.network': network('lan0', 'Address=192.0.2.10/24', 'Gateway=192.0.2.1') },
    steps: [
      { rename: { eth0: 'lan0' } },
      { expect: { events: ['address 192.0.2.10/24 dev lan0', 'route default via 192.0.2.1 dev lan0'] } },
    ],
  }));
