import { isDeepStrictEqual } from 'node:util';
import { hasSharedRouter } from '../network/peers/addresses.ts';
import { storageFor } from '../network/peers/networkd.ts';
import { allowsFastDad } from '../network/settle/fast-dad.ts';
import type { Placement } from '../run/prepare.ts';
import { rootAskedBy } from '../sandbox/sandbox.ts';
import { textOf } from '../scenario/files.ts';
import { allNics, allPeers, machineFiles, type Scenario, sharedWires } from '../scenario/scenario.ts';
import { unique } from '../support/text.ts';

export interface Placed {
  scenario: Scenario;
  placement: Placement;
}

/** All that a sandbox and its `Machine` decide at their start by looking ahead at the steps. */
function setupOf({ scenario, placement: { backend, image, virtual = false, needs } }: Placed): object {
  const texts = machineFiles(scenario).map(([, file]) => textOf(file));
  const nics = unique(needs.map(({ what }) => what).filter((what) => what === 'hardware' || what === 'cards')).sort();
  return {
    sandbox: [backend.name, image.name, virtual, needs.some(({ what }) => what === 'boot')],
    roots: new Set(needs.flatMap((need) => rootAskedBy(need) ?? [])),
    realNics: nics.length > 0 && [nics, allNics(scenario).length, new Set(allPeers(scenario).map(([name]) => name))],
    switches: unique(sharedWires(scenario)),
    sharedRouter: hasSharedRouter(scenario),
    fastDad: allowsFastDad(scenario),
    storage: storageFor('main', image.version, texts),
  };
}

/** Whether a sandbox that was started for a scenario would have been started just so for its longer form. */
export function hasSameSetup(shorter: Placed, longer: Placed): boolean {
  // A file is closed to others from the start if a later one names it as a key.
  const modes = machineFiles(longer.scenario).map(([, { mode }]) => mode);
  return (
    machineFiles(shorter.scenario).every(([, { mode }], index) => mode === modes[index]) &&
    isDeepStrictEqual(setupOf(shorter), setupOf(longer))
  );
}
