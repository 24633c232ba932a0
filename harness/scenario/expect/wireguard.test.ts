/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { verdict } from '../../test/support.ts';

const { links, files } = parse(readFileSync('scenarios/setups/wireguard.scenario.yaml', 'utf8'));
const [OURS, THEIRS] = ['inpYs/9v28O7NBLsmNxtsNgbEO5nZjbD7UAe5qSYRA8=', '30GjMO35aOTnJDgZ1JT5IYbL34w7TqaOoX2eEgTOajg='];

const wg0 = (settings) => ({ wireguard: { wg0: settings } });
const peer = (settings) => ({ peers: { [THEIRS]: settings } });

const RIGHT = wg0({
  'public-key': OURS,
  fwmark: 0,
  ...peer({ 'allowed-ips': '198.51.100.0/24', endpoint: '192.0.2.1:51820', keepalive: 0, handshake: true }),
});
const WRONG = wg0({
  'public-key': THEIRS,
  fwmark: 1,
  ...peer({ 'allowed-ips': '198.51.100.0/25', endpoint: null, keepalive: 25, handshake: false }),
});

test('wireguard passes and fails as it should, in the order written, and shows no private key', async () => {
  const { failures } = await verdict({
    links,
    files,
    expect: [
      { ...wg0(peer({ handshake: false })), reachable: '198.51.100.1' },
      { ...RIGHT, absent: WRONG },
      { peer: 'eth0', ...wg0({ 'listen-port': 51820, peers: [OURS] }) },
      { ...WRONG, absent: RIGHT },
      { absent: { wireguard: { eth0: { fwmark: 1 } } } },
    ],
  });
  expect(failures.map(({ kind }) => kind).filter((kind) => kind === 'expected')).toHaveLength(6);
  expect(failures).toHaveLength(13);
  expect(JSON.stringify(failures)).not.toMatch(/YF9UuPHO|oETNgVhw/);
}, 900_000);
