import type { Selection } from '../agreement.ts';
import { complain, report } from '../measure.ts';
import { compareCloudInit } from './cloud-init.ts';
import { compareFolders } from './folders.ts';
import { compareNetplan } from './netplan.ts';
import { compareUserData } from './user-data.ts';

/** Holds each of our readers against the real one. A text costs far less than a sandbox, so there are ten for each. */
export async function readers({ seed, count = 200 }: Pick<Selection, 'seed' | 'count'>): Promise<void> {
  const parts = {
    'roots against netplan get': () => compareNetplan(seed, 10 * count),
    "network configs against cloud-init's parser": () => compareCloudInit(seed, 10 * count),
    'user-data against the files that cloud-init writes': () => compareUserData(seed, 10 * count),
    ...Object.fromEntries(
      [247, 252, 257].map((systemd) => [
        `roots against networkd and udev ${systemd}`,
        () => compareFolders(seed, count, systemd),
      ]),
    ),
  };
  for (const [what, compare] of Object.entries(parts)) {
    const { compared, refused, differences } = await compare();
    for (const difference of differences.slice(0, 3)) complain(JSON.stringify(difference));
    report(what, `${differences.length} of ${compared} differ; the real program refused ${refused} more`);
  }
}
