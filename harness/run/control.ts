import { MachineError } from '../errors.ts';
import { memo } from '../host/processes.ts';
import { addedNames, type Image } from '../image/image.ts';
import { parseScenario } from '../scenario/load.ts';
import { open } from './open.ts';
import { Run } from './plan.ts';
import type { Result } from './result.ts';

const NOTHING = 'files: { 10-eth0.network: "[Match]\\nName=eth0\\n[Network]\\nLinkLocalAddressing=no\\n" }';

const controls = memo<void>();

/**
 * Throws if networkd crashed or hung in this result, and does so with next to no configuration too. Such an image,
 * as from a broken commit of systemd, says nothing about the scenario. The images that we build are known to work.
 */
export async function requireWorkingImage(image: Image, { failures, backend }: Result): Promise<void> {
  if (!failures.some(({ kind }) => kind === 'crash' || kind === 'unsettled') || !addedNames().includes(image.name))
    return;
  await controls(`${(await image.root()).id} ${backend}`, async () => {
    const run = new Run({ systemd: image.name, backend });
    await using opened = await open(run, parseScenario(NOTHING, 'control'), image);
    const [problem] = opened.settled.problems;
    if (problem)
      throw new MachineError(
        `networkd cannot start in the image ${image.name}, even with nothing to configure: ${problem.text}`,
      );
  });
}
