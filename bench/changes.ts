import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN, median, node, report, STATIC_FILE, WORK } from './measure.ts';

function machine(name: string, more = ''): string {
  const folder = join(WORK, name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, '10-eth0.network'), STATIC_FILE + more);
  writeFileSync(join(folder, '10-eth1.network'), '[Match]\nName=eth1\n[Network]\nAddress=198.51.100.10/24\n');
  return folder;
}

/** The whole process of `plan` and of `check`, in turns with `check --first-boot`, for a static machine with two NICs. */
export async function changes(): Promise<void> {
  const [old, next] = [machine('old'), machine('new', '[Route]\nDestination=203.0.113.0/24\nGateway=192.0.2.2\n')];
  const commands = {
    'check --first-boot': ['check', '--first-boot', old],
    'plan, for one more route': ['plan', old, next],
    'check, with its disturbances': ['check', old],
  };
  const times = new Map(Object.keys(commands).map((name) => [name, [] as number[]]));
  for (let round = 0; round < 21; round++)
    for (const [name, words] of Object.entries(commands))
      times.get(name)?.push((await node([BIN, ...words, '--systemd', '257'])).ms);
  const [yardstick = 0] = [...times.values()].map(median);
  for (const [name, all] of times)
    report(`whole process, ${name}`, `${median(all).toFixed(0)} ms, ratio ${(median(all) / yardstick).toFixed(2)}`);
}
