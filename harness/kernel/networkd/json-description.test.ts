import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readDescription } from './json-description.ts';
import { readStatus } from './link-status.ts';

/**
 * A real networkd's description, less its addresses and routes, and its state files at the same moment. eth0 has a
 * lease and every kind of server, eth1 has a DHCP client that nobody answers, and eth2 is unmanaged.
 */
function sample(version: number) {
  const text = readFileSync(new URL(`../../test/descriptions/${version}.txt`, import.meta.url), 'utf8');
  const [json = '', ...links] = text.split(/^== /m);
  const files = Object.fromEntries(links.map((link) => [link.split('\n')[0], readStatus(link)]));
  return { described: readDescription(json), files };
}

test('the description of 257 says what its state files say, but for DNSSEC= and the time zone', () => {
  const { described, files } = sample(257);
  expect(files.eth0).toMatchObject({ leased: true, dnssec: 'allow-downgrade', timezone: 'Europe/Lisbon' });
  expect(described).toEqual({ ...files, eth0: { ...files.eth0, dnssec: null, timezone: null } });
});

test('the description of 261 has the lease, which its state files no longer have', () => {
  const { described, files } = sample(261);
  expect(files.eth0).toMatchObject({ leased: false, timezone: null });
  expect(described).toEqual({
    ...files,
    eth0: { ...files.eth0, dnssec: null, leased: true, timezone: 'Europe/Lisbon' },
  });
});

test('a networkd that knows no link describes none', () => {
  expect(readDescription('{}')).toEqual({});
});
