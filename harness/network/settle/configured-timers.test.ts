import { expect, test } from 'vitest';
import { parseScenario } from '../../scenario/load.ts';
import { eth0 } from '../../test/support.ts';
import { OwnTimers } from './configured-timers.ts';

const scenario = parseScenario(JSON.stringify({ links: ['eth0'], files: eth0('IgnoreCarrierLoss=8s') }), 'a.yaml');

const at = (now, withCarrier = []) => ({ now, countdowns: [], withCarrier });

/** The leads that another try may have, after a grace of 8 s was first seen late, was skipped in part and then waited for. */
function allowedAfter({ lateMs, skippedMs, waitedMs }) {
  const timers = new OwnTimers(scenario, []);
  const state = {
    links: [{ ifname: 'eth0', ifindex: 2 }],
    networkd: { eth0: { file: '/etc/systemd/network/10-eth0.network' } },
  };
  timers.begin(at(0, ['0.2']), false);
  timers.end({ state, asking: { probes: [] } }, []);
  timers.begin(at(lateMs), false);
  timers.observe(at(lateMs + skippedMs), true);
  timers.begin(at(lateMs + skippedMs + waitedMs), false);
  return timers.early.map(({ leadMs }) => leadMs);
}

test.each([
  ['ends in the wait', { lateMs: 0, skippedMs: 4000, waitedMs: 5000 }, [1500]],
  ['ends just after the wait', { lateMs: 0, skippedMs: 2900, waitedMs: 5000 }, [1450]],
  ['may have begun before it was seen', { lateMs: 600, skippedMs: 2000, waitedMs: 5000 }, [1000]],
  ['has enough left', { lateMs: 0, skippedMs: 2000, waitedMs: 5000 }, []],
  ['is near its end with no time skipped', { lateMs: 600, skippedMs: 0, waitedMs: 7900 }, []],
])('whether a grace that %s asks for another try', (_, history, allowed) => {
  expect(allowedAfter(history)).toEqual(allowed);
});
