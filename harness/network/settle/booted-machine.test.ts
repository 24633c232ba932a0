/** @module-tag slow */
import { expect, test } from 'vitest';
import { runScenarios } from '../../index.ts';

// Each of these model-written scenarios has the verdict of a booted machine that really waits.
test.each([
  ['restart-drops-old-address', 252, []],
  ['router-through-own-bridge', 252, ['present'], 3],
  ['router-between-bridged-peers', 252, ['present'], 3],
  ['usemtu-keeps-route', 252, ['missing', 'missing']],
  ['usemtu-loses-route', 257, []],
  ['denied-server', 252, []],
  ['router-after-replug', 252, []],
  ['networkd-router-source', 247, [], 4],
  ['networkd-router-source', 257, [], 12],
  ['own-dhcp-server', 257, []],
  ['server-address-from-pool', 257, [], 20],
  ['one-address-on-two-links', 252, ['missing', 'unsettled']],
  ['bridge-mac-none', 252, ['expected']],
  ['unreadable-drop-in', 252, ['missing']],
  ['sysctl-d-for-a-link', 252, []],
  ['congestion-algorithm', 257, []],
  ['vlan-written-by-a-command', 257, []],
  ['short-lease-and-late-server', 257, [], 3],
  ['shorter-lease-and-late-server', 257, [], 3],
  ['short-router-and-link-local', 257, [], 3],
  ['carrier-timer-and-probing', 257, [], 3],
  ['carrier-timer-by-a-command', 257, [], 3],
  ['link-file-by-a-command', 257, [], 3],
  ['carrier-timer-of-another-file', 257, [], 3],
  ['lease', 257, []],
  ['stop', 257, []],
])('%s on %i fails with %j', async (name, systemd, kinds, repeat = 1) => {
  for (const result of await runScenarios([`harness/test/settling/${name}.yaml`], { systemd, repeat })) {
    expect(result.reason).toBeUndefined();
    expect(result.failures.map(({ kind }) => kind)).toEqual(kinds);
  }
});
