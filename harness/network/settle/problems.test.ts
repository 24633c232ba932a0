import { expect, test } from 'vitest';
import { waitingLinks } from './problems.ts';

const STILL_CONFIGURING = {
  state: {
    links: [{ ifname: 'eth0', flags: ['UP', 'LOWER_UP'] }],
    networkd: { eth0: { setup: 'configuring' } },
    addresses: [],
    routes: [],
    nexthops: [],
    log: [],
  },
  asking: { dhcp4: [], dhcp6: [], soliciting: ['eth0'] },
};

// No image has 253, so no run can show this.
test.each([
  [253, 'other'],
  [254, 'router'],
])(
  'a missing router excuses a link only where networkd never gives up on it: on %i it waits for %s',
  (version, what) => {
    expect(waitingLinks(STILL_CONFIGURING, new Map(), version).eth0.what).toBe(what);
  },
);
