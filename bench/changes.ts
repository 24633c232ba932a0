import { folderOf, STATIC_FILE } from './measure.ts';
import { inTurns, on257 } from './turns.ts';

const withTwoNics = (name: string, more = '') =>
  folderOf(name, {
    '10-eth0.network': STATIC_FILE + more,
    '10-eth1.network': '[Match]\nName=eth1\n[Network]\nAddress=198.51.100.10/24\n',
  });

/** The whole process of `plan` and of `check`, in turns with `check --first-boot`, for a static machine with two NICs. */
export function changes(): Promise<void> {
  const old = withTwoNics('old');
  const next = withTwoNics('new', '[Route]\nDestination=203.0.113.0/24\nGateway=192.0.2.2\n');
  return inTurns(21, {
    'whole process, check --first-boot': on257(['check', '--first-boot', old]),
    'whole process, plan for one more route': on257(['plan', old, next]),
    'whole process, check with its disturbances': on257(['check', old]),
  });
}
