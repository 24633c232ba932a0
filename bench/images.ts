import { join } from 'node:path';
import { built } from '../harness/sandbox/image/build.ts';
import { cached, digest, entryFolder } from '../harness/sandbox/image/cache.ts';
import { findImage, type Image, type Root, serversRoot } from '../harness/sandbox/image/image.ts';
import { qemuBuild } from '../harness/sandbox/vm/qemu-options.ts';
import { type Scenario, valuesOfSteps } from '../harness/scenario/scenario.ts';
import { memo, runTool } from '../harness/support/host/processes.ts';
import { kernelRecipe } from '../images/kernel.ts';
import type { Parts, System } from './reference/parts.ts';

/** The one that netproof gives every machine. MACs and DHCP identifiers are derived from it. */
const MACHINE_ID = '6e657470726f6f660000000000000001';

const kept = memo<string>();

const keep = (name: string, recipe: string, make: (folder: string) => Promise<void>) =>
  kept(`${name} ${recipe}`, async () => {
    const entry = entryFolder('reference', `${name}.${digest(recipe)}`);
    return (await cached(entry, `the reference's ${name}`, make)).folder;
  });

/** An image's files belong to the user that sandboxes run as, so the reference gets copies that belong to root. */
function systemOf(find: () => Promise<Root>): System {
  const copy = (form: string, command: (from: string, to: string) => string[]) => async () => {
    const { name, id, path } = await find();
    const folder = await keep(`${name}-${form}`, id, async (draft) => {
      await runTool(command(path, join(draft, 'root')));
    });
    return join(folder, 'root');
  };
  return {
    folder: copy('folder', (from, to) => ['cp', '--archive', '--no-preserve=ownership', from, to]),
    disk: copy('disk', (from, to) => ['mkfs.erofs', '--all-root', '-x-1', to, from]),
  };
}

/** What the reference needs to run a scenario on an image. */
export function partsFor(scenario: Scenario, image: Image): Parts {
  const upgrades = valuesOfSteps(scenario, 'upgrade').map((name) => [name, systemOf(findImage(name).root)] as const);
  return {
    system: systemOf(image.root),
    others: new Map([['servers', systemOf(serversRoot)], ...upgrades]),
    keep: (recipe, make) => keep(`${image.name}-vm`, `${recipe} ${qemuBuild()}`, make),
    kernel: async () => (await built(kernelRecipe)).folder,
    machineId: MACHINE_ID,
  };
}
