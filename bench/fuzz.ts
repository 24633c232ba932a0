import { fuzz } from '../harness/index.ts';
import { scratch } from '../harness/support/host/temporary-folders.ts';
import { report } from './measure.ts';

/** The first run finds what there is to find, so that the second does not spend its time on shrinking. */
export async function fuzzing(): Promise<void> {
  for (const renderer of ['netplan', 'cloud-init']) {
    await using out = scratch('findings');
    const run = () => fuzz({ with: renderer, systemd: 257, backend: 'namespace', runs: 200, out: out.path });
    if (renderer === 'cloud-init') await run();
    const { inputs, ms, known, findings } = await run();
    const found = `${known.length} known findings and ${findings.length} new`;
    report(`fuzz with ${renderer}`, `${((1000 * inputs) / ms).toFixed(1)} inputs a second, with ${found}`);
  }
}
