import { MachineError } from '../errors.ts';
import { HOST, type Image, newestImage } from '../image/image.ts';
import { Machine } from '../machine/machine.ts';
import { withRendering } from '../render/render.ts';
import type { Rendering } from '../render/renderer.ts';
import { type Choice, chooseBackend, Unfit } from '../sandbox/choose.ts';
import { type Need, needsOf } from '../sandbox/needs.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { TableName } from '../state/tables.ts';
import type { Case, Run } from './plan.ts';

/** A case with its files rendered. */
export interface Rendered {
  scenario: Scenario;
  rendering?: Rendering | undefined;
}

export async function render(run: Run, { scenario, renderer }: Case): Promise<Rendered> {
  const rendering = renderer === undefined ? undefined : await run.renderers.render(renderer, scenario);
  return { scenario: rendering ? withRendering(scenario, rendering) : scenario, rendering };
}

/** Why there is nothing of the renderer's to apply, if that is so. */
export function renderTrouble(name: string | undefined, rendering: Rendering | undefined): string | undefined {
  if (rendering?.refused) return `${name} refused its input`;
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

export async function place(run: Run, scenario: Scenario, image: Image): Promise<Placement> {
  const { backend = 'auto', systemd } = run.options;
  const needs = needsOf(scenario, image.version);
  try {
    const choice = await chooseBackend(image, {
      needs,
      forced: backend === 'auto' ? undefined : backend,
      least: scenario.backend,
    });
    return { ...choice, image, needs };
  } catch (error) {
    // The host is only the default where it will do.
    if (error instanceof Unfit && systemd === undefined && image.name === HOST)
      return place(run, scenario, newestImage);
    throw error;
  }
}

export interface Started {
  sandbox: Sandbox;
  machine: Machine;
}

/** Boots a sandbox and starts networkd in it. The caller stops the sandbox. */
export async function start(
  run: Run,
  { scenario, rendering }: Rendered,
  placement: Placement,
  tables: TableName[],
): Promise<Started> {
  const { image, backend, needs } = placement;
  const sandbox = await backend.start(await image.root());
  try {
    const machine = new Machine(sandbox, scenario, {
      version: image.version,
      needs,
      tables,
      realtime: run.options.realtime ?? false,
      renamed: rendering?.renamed,
    });
    await machine.start();
    return { sandbox, machine };
  } catch (error) {
    await sandbox.stop();
    if (!(error instanceof MachineError) || !error.message.startsWith('the sandbox ended') || image.name === HOST)
      throw error;
    throw new MachineError(
      `${error.message}\nIf the image is damaged, "netproof images remove ${image.name}" clears it`,
    );
  }
}
