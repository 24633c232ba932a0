import { withChangeRendered } from '../config/render/change.ts';
import { withRendering } from '../config/render/render.ts';
import type { Rendering } from '../config/render/renderer.ts';
import type { TableName } from '../kernel/tables/registry.ts';
import { Machine } from '../network/machine/machine.ts';
import { allowancesIn } from '../network/settle/timer.ts';
import { needsOfChanges } from '../network/steps/apply.ts';
import { takeStepsBefore } from '../network/steps/before.ts';
import { needsOfUpgrades } from '../network/steps/upgrade.ts';
import { type Choice, chooseBackend, chooseVirtualTime, examine, UnfitBackend } from '../sandbox/choose-backend.ts';
import { fullVersionOf } from '../sandbox/image/full-version.ts';
import { HOST, type Image, newestImage } from '../sandbox/image/image.ts';
import { needsOf } from '../sandbox/needs.ts';
import { withoutUnknown } from '../sandbox/proven/unknown-to-image.ts';
import type { Need } from '../sandbox/sandbox.ts';
import { rootAskedBy } from '../sandbox/sandbox.ts';
import { requireOwners } from '../sandbox/write-files.ts';
import { allNics, type Scenario, type Step } from '../scenario/scenario.ts';
import { MachineError } from '../support/errors.ts';
import { lastOfEach } from '../support/text.ts';
import { inScope } from '../support/version-ranges.ts';
import type { Case, Run } from './cases.ts';
import { rootsFor } from './extra-roots.ts';
import { longWaitOf } from './long-waits.ts';

/** A case with its files rendered. */
export interface Rendered {
  scenario: Scenario;
  renderer?: string | undefined;
  rendering?: Rendering | undefined;
}

/** The scenario with the input of each `apply` rendered, where that is not done yet. */
export async function renderChanges(run: Run, { scenario, image, renderer: own }: Case): Promise<Scenario> {
  const steps: Step[] = [];
  for (const step of scenario.steps) {
    const change = step.kind === 'apply' && !step.value.rendered ? step.value : undefined;
    const [given, renderer] = [change?.given.render, change?.renderer ?? own];
    if (step.kind === 'apply' && given && renderer) {
      const render = { ...given, with: [renderer], image: change?.renderer ? given.image : scenario.render?.image };
      run.renderers.check(render);
      const nics = lastOfEach(allNics({ ...scenario, steps }), ({ name }) => name);
      const rendering = await run.renderers.render(renderer, { ...scenario, render, nics }, image);
      steps.push({ ...step, value: withChangeRendered(step.value, scenario, renderer, rendering) });
    } else steps.push(step);
  }
  return { ...scenario, steps };
}

export async function render(run: Run, each: Case): Promise<Rendered> {
  const { scenario, image, renderer } = each;
  if (renderer === undefined) return { scenario: await renderChanges(run, each) };
  const rendering = await run.renderers.render(renderer, scenario, image);
  return { scenario: withRendering(await renderChanges(run, each), rendering), renderer, rendering };
}

/** Why there is nothing of the renderer's to apply, if that is so. */
export function renderTrouble(name: string | undefined, rendering: Rendering | undefined): string | undefined {
  if (rendering?.failure) return `${name} ${rendering.failure === 'crashed' ? 'crashed on' : 'refused'} its input`;
  const paths = Object.keys(rendering?.files ?? {});
  return rendering && !paths.some((path) => path.includes('/systemd/'))
    ? `${name} wrote no file for networkd`
    : undefined;
}

/** Where a case will run. */
export interface Placement extends Choice {
  image: Image;
  needs: Need[];
}

const eachOnce = (needs: Need[]) => needs.filter((need) => needs.find(({ what }) => what === need.what) === need);

/** The image, and those that the needs ask for beside it, as an upgrade does. */
const rootsOf = (image: Image, needs: Need[]) => async () => [await image.root(), ...(await rootsFor(needs)).values()];

export const allNeedsOf = (scenario: Scenario, version: number): Need[] => [
  ...needsOf(scenario, version),
  ...needsOfUpgrades(scenario),
  ...needsOfChanges(scenario),
];

/** `learnt` has the needs that showed only when the scenario was tried. */
async function place(
  run: Run,
  scenario: Scenario,
  image: Image,
  learnt: Need[],
  openEnded: boolean,
): Promise<Placement> {
  const { backend = 'auto', systemd, realtime } = run.options;
  const requirementsFor = async (candidate: Image) => {
    const needs = [...allNeedsOf(scenario, candidate.version), ...learnt];
    return {
      needs: eachOnce(await withoutUnknown(needs, rootsOf(candidate, needs))),
      forced: backend === 'auto' ? undefined : backend,
      least: scenario.backend,
      openEnded,
    };
  };
  const longWait = realtime ? undefined : longWaitOf(scenario);
  if (longWait) {
    const bootable =
      systemd === undefined && image.name === HOST && inScope(scenario, { systemd: newestImage.version })
        ? newestImage
        : image;
    const requirements = await requirementsFor(bootable);
    const choice = await chooseVirtualTime(bootable, requirements, longWait);
    if (choice) return { ...choice, image: bootable, needs: requirements.needs };
  }
  try {
    const requirements = await requirementsFor(image);
    return { ...(await chooseBackend(image, requirements)), image, needs: requirements.needs };
  } catch (error) {
    // The host is only the default where it will do.
    if (error instanceof UnfitBackend && systemd === undefined && image.name === HOST)
      return place(run, scenario, newestImage, learnt, openEnded);
    throw error;
  }
}

/** The sandbox turned out to lack something, so what it showed counts for nothing. */
class NeedsMore extends MachineError {
  constructor(
    readonly needs: Need[],
    reason: string,
  ) {
    super(`this backend cannot go on: ${reason}`);
  }
}

/**
 * Does `work` where the scenario fits, and again elsewhere for as long as a backend turns out not to be enough. What
 * it lacked is added to `learnt`.
 */
export async function whereItFits<T>(
  run: Run,
  scenario: Scenario,
  image: Image,
  work: (placement: Placement) => Promise<T>,
  openEnded = false,
  learnt: Need[] = [],
): Promise<T> {
  for (;;) {
    try {
      return await work(await place(run, scenario, image, learnt, openEnded));
    } catch (error) {
      if (!(error instanceof NeedsMore)) throw error;
      learnt.push(...error.needs);
    }
  }
}

const isBoot = ({ what }: Need) => what === 'boot';

async function requireOf({ backend, image, needs: met }: Placement, found: Need[]): Promise<void> {
  // Where the drivers are there and the kernel still refuses, a sandbox's lack of privilege may be why.
  const raised = (await withoutUnknown(found, rootsOf(image, met))).map((need) =>
    need.what === 'drivers' && backend.provides.includes('drivers') ? { ...need, what: 'kernel' } : need,
  );
  const needs = raised.filter(({ what }) => what !== 'isolation' && !met.some((need) => need.what === what));
  if (needs.length === 0) return;
  // Real NICs are plugged in at the start or never.
  if (needs.some(({ what }) => what === 'hardware')) throw new NeedsMore(needs, 'it has no real NICs');
  if (allowancesIn(needs).length > 0) throw new NeedsMore(needs, 'a timer has run out early');
  if (needs.some(isBoot)) throw new NeedsMore(needs, 'it has not booted with the files in place');
  if (needs.some(rootAskedBy)) throw new NeedsMore(needs, 'it was started without that image');
  await examine(backend, image, { needs }).catch((error) =>
    Promise.reject(error instanceof UnfitBackend ? new NeedsMore(needs, error.message) : error),
  );
}

/** Why a case's sandbox does not offer these things too, if it does not. */
export const whyNotOffered = (
  { backend, image }: Placement,
  whats: string[],
  because: string,
): Promise<string | undefined> =>
  examine(backend, image, { needs: whats.map((what) => ({ what, because })) }).then(
    () => undefined,
    (error) => (error instanceof UnfitBackend ? error.message : Promise.reject(error)),
  );

/** Boots a sandbox and starts networkd in it. The caller stops the machine. */
export async function start(
  run: Run,
  { scenario, renderer, rendering }: Rendered,
  placement: Placement,
  tables: TableName[],
  openEnded = false,
): Promise<Machine> {
  const { image, backend, needs } = placement;
  const root = await image.root();
  requireOwners(scenario, root);
  const newSandbox = async () => backend.start(root, placement.virtual, await rootsFor(needs), needs.some(isBoot));
  const sandbox = await newSandbox();
  try {
    const machine = new Machine(sandbox, scenario, {
      version: image.version,
      release: fullVersionOf(root),
      needs,
      require: (found) => requireOf(placement, found),
      newSandbox,
      openEnded,
      tables,
      realtime: run.options.realtime ?? false,
      renderer,
      renamed: rendering?.renamed,
    });
    await machine.start(() => takeStepsBefore(machine));
    return machine;
  } catch (error) {
    await sandbox.stop();
    if (!(error instanceof MachineError) || !error.message.startsWith('the sandbox ended') || image.name === HOST)
      throw error;
    throw new MachineError(
      `${error.message}\nIf the image is damaged, "netproof images remove ${image.name}" clears it`,
    );
  }
}
