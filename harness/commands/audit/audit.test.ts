import { expect, test } from 'vitest';
import { eth0, FAILING, netproof, PASSING, scenarioFile } from '../../test/support.ts';

test('audit lists the lines that no expectation depends on, and only those', async () => {
  const file = scenarioFile({
    expect: { ...PASSING.expect, addresses: ['192.0.2.10/24'] },
    files: eth0('Address=192.0.2.10/24', 'DNS=192.0.2.53', 'Gateway=192.0.2.1'),
  });
  const { stdout, exitCode } = await netproof(['audit', file, '--systemd', '257', '--exit-code']);
  expect([exitCode, stdout]).toEqual([1, `${file}:12: DNS=192.0.2.53\nno expectation depends on 1 of 4 lines`]);
});

test('a scenario that fails as it stands is reported, not audited', async () => {
  const { stdout, exitCode } = await netproof(['audit', scenarioFile(FAILING), '--systemd', '257']);
  expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/^FAIL.*0 of 0 lines/s)]);
});
