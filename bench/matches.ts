import { stringify } from 'yaml';
import { folderOf } from './measure.ts';
import { inTurns, on257 } from './turns.ts';

function checkOf(name: string, naming: object) {
  const lan0 = { ...naming, addresses: ['192.0.2.10/24'], routes: [{ to: 'default', via: '192.0.2.1' }] };
  return on257(['check', folderOf(name, { 'lan.yaml': stringify({ network: { version: 2, ethernets: { lan0 } } }) })]);
}

/** `check` on a netplan file that finds its NIC by name, and on two that find it otherwise and rename it. */
export const matches = (): Promise<void> =>
  inTurns(21, {
    'check, by name': checkOf('by-name', {}),
    'check, by MAC': checkOf('by-mac', { match: { macaddress: '52:54:00:ab:cd:ef' }, 'set-name': 'lan0' }),
    'check, by driver': checkOf('by-driver', { match: { driver: 'ixgbe' }, 'set-name': 'lan0' }),
  });
