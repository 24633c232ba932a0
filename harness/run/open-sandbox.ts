import type { Rendering } from '../config/render/renderer.ts';
import { TABLE_NAMES } from '../kernel/tables/registry.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Settled } from '../network/settle/settle.ts';
import type { Image } from '../sandbox/image/image.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../support/errors.ts';
import { lastLines } from '../support/text.ts';
import type { Run } from './cases.ts';
import { type Placement, type Rendered, render, renderTrouble, start, whereItFits } from './prepare.ts';
import { runSteps } from './run-steps.ts';

/** A sandbox that has settled, for whoever wants to look around in it. */
export interface Opened extends AsyncDisposable {
  machine: Machine;
  placement: Placement;
  rendering?: Rendering | undefined;
  settled: Settled;
}

/** Renders with the scenario's first renderer. Input that leaves nothing to apply is bad input. */
export async function renderOrRefuse(run: Run, scenario: Scenario, image: Image): Promise<Rendered> {
  if (scenario.render) run.renderers.check(scenario.render);
  const renderer = scenario.render?.with[0];
  const rendered = await render(run, { scenario, image, renderer });
  const trouble = renderTrouble(renderer, rendered.rendering);
  if (trouble) throw new InputError(`${trouble}\n${lastLines(rendered.rendering?.said ?? '', 12)}`.trim());
  return rendered;
}

/**
 * Applies a scenario and takes its first `steps` steps. Its expectations are not judged. `openEnded` tells that the
 * caller will take steps of its own.
 */
export async function open(
  run: Run,
  scenario: Scenario,
  image: Image,
  steps = Number.POSITIVE_INFINITY,
  openEnded = false,
): Promise<Opened> {
  const rendered = await renderOrRefuse(run, scenario, image);
  return whereItFits(
    run,
    rendered.scenario,
    image,
    async (placement) => {
      const machine = await start(run, rendered, placement, TABLE_NAMES, openEnded);
      try {
        const target = { systemd: placement.image.version };
        const { settled, failures } = await runSteps(machine, target, { to: steps, goesOn: true, stepsOnly: true });
        const refused = failures.find(({ kind }) => kind === 'step');
        if (refused) throw new InputError(refused.text, { file: refused.file, line: refused.line });
        return {
          machine,
          placement,
          rendering: rendered.rendering,
          settled,
          [Symbol.asyncDispose]: () => machine.stop(),
        };
      } catch (error) {
        await machine.stop();
        throw error;
      }
    },
    openEnded,
  );
}
