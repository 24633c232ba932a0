import { InputError } from '../support/errors.ts';
import { lines } from '../support/text.ts';
import { address, network } from './values.ts';

interface WireGuardPeer {
  'allowed-ips': string[];
  endpoint: string | null;
  handshake: boolean;
  keepalive: number;
}

/** The keys are those of a `wireguard` expectation. */
export interface Device {
  'public-key': string | null;
  'listen-port': number;
  fwmark: number;
  peers: Record<string, WireGuardPeer>;
}

/** `wg`'s dump without its private and preshared keys, which never leave the sandbox. A link's row has five columns. */
export const DUMP = `(set -o pipefail; wg show all dump | while read -r link a b c d e _ _ f; do
  if [[ $e ]]; then echo "peer $link $a $c $d $e $f"; else echo "link $link $b $c $d"; fi; done)`;

export function endpoint(text: string): string {
  const [, six, four, port] = /^(?:\[([^%\]]+)(?:%[^\]]+)?\]|([\d.]+)):(\d{1,5})$/.exec(text) ?? [];
  if (!port || Number(port) > 65535)
    throw new InputError(`"${text}" is not an endpoint such as 192.0.2.1:51820 or [2001:db8::1]:51820`);
  return `${six ? `[${address(six)}]` : address(four ?? '')}:${Number(port)}`;
}

const given = (word: string | undefined) => (word === undefined || word === '(none)' || word === 'off' ? null : word);

export function readDump(text: string): Record<string, Device> {
  const devices = new Map<string, Device>();
  for (const [kind, link = '', key = '', ...rest] of lines(text).map((line) => line.split(' '))) {
    const [first, second, third, fourth] = rest.map(given);
    const device = devices.get(link);
    if (kind === 'link')
      devices.set(link, { 'public-key': given(key), 'listen-port': Number(first), fwmark: Number(second), peers: {} });
    else if (kind === 'peer' && device)
      device.peers[key] = {
        'allowed-ips': second?.split(',').map(network) ?? [],
        endpoint: first ? endpoint(first) : null,
        handshake: third !== '0',
        keepalive: Number(fourth),
      };
  }
  return Object.fromEntries(devices);
}
