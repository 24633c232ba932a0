import type { Machine } from '../network/machine/machine.ts';
import { addedNames, type Image } from '../sandbox/image/image.ts';
import { hasProgram } from '../sandbox/image/inspect.ts';
import { parseScenario } from '../scenario/load.ts';
import type { BackendName } from '../scenario/schema.ts';
import { MachineError } from '../support/errors.ts';
import { memo } from '../support/host/processes.ts';
import { Run } from './cases.ts';
import { open } from './open-sandbox.ts';
import type { Placement } from './prepare.ts';
import type { Failure } from './result.ts';

const NOTHING = 'files: { 10-eth0.network: "[Match]\\nName=eth0\\n[Network]\\nLinkLocalAddressing=no\\n" }';

const controls = memo<void>();

async function tryNetworkd(image: Image, backend: BackendName): Promise<void> {
  await using opened = await open(new Run({ systemd: image.name, backend }), parseScenario(NOTHING, 'control'), image);
  const [problem] = opened.settled.problems;
  if (problem)
    throw new MachineError(
      `networkd cannot start in the image ${image.name}, even with nothing to configure: ${problem.text}`,
    );
}

/**
 * Throws if a failure comes from programs that do not work at all. Such an image, as from a broken commit of systemd,
 * says nothing about the scenario. The images that we build are known to work.
 */
export async function requireWorkingImage(
  { image, backend }: Placement,
  machine: Machine,
  failures: Failure[],
): Promise<void> {
  if (failures.length === 0 || !addedNames().includes(image.name)) return;
  const root = await image.root();
  if (failures.some(({ kind }) => kind === 'crash' || kind === 'unsettled'))
    await controls(`${root.id} ${backend.name}`, () => tryNetworkd(image, backend.name));
  if (!hasProgram(root.path, 'networkctl')) return;
  const [answer] = await machine.probe([{ command: 'networkctl --version 2>&1', builtin: true }]);
  if (answer?.status !== 0)
    throw new MachineError(
      `networkctl cannot start in the image ${image.name}: ${answer?.stdout.trim() || `status ${answer?.status}`}`,
    );
}
