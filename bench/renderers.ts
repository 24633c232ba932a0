import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { netproof, STATIC, WORK } from './measure.ts';

type Name = 'netplan' | 'cloud-init';

const COUNT = 30;

const INPUT = stringify({
  network: {
    version: 2,
    ethernets: { eth0: { addresses: ['192.0.2.10/24'], routes: [{ to: '0.0.0.0/0', via: '192.0.2.1' }] } },
  },
});

/** A comment makes each input one that the cache has never seen. */
async function whole(name: Name, count: number): Promise<number> {
  const folder = join(WORK, randomUUID());
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    const scenario = { render: { with: name, input: `# ${randomUUID()}\n${INPUT}` }, expect: STATIC.expect };
    writeFileSync(join(folder, `${index}.scenario.yaml`), stringify(scenario));
  }
  return (await netproof('run', folder, '--systemd', '257', '-j1')).ms;
}

/** The milliseconds for one more scenario whose input has to be rendered. */
export async function oneMoreRendered(name: Name): Promise<number> {
  return ((await whole(name, COUNT + 1)) - (await whole(name, 1))) / COUNT;
}
