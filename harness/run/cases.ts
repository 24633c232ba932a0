import { Renderers } from '../config/render/render.ts';
import { findImage, findImages, hostImage, type Image, newestImage } from '../sandbox/image/image.ts';
import { requireChecks } from '../scenario/consistency.ts';
import { loadScenarios } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { at, exitCodeOf, InputError, messageOf } from '../support/errors.ts';
import { toList } from '../support/text.ts';
import { inScope } from '../support/version-ranges.ts';
import type { RunOptions } from './options.ts';
import type { Result } from './result.ts';

/** One scenario on one image with one renderer. */
export interface Case {
  scenario: Scenario;
  image: Image;
  renderer?: string | undefined;
}

/** What the cases of one run share. */
export class Run {
  readonly renderers: Renderers;
  readonly images: Image[];

  constructor(readonly options: RunOptions) {
    this.renderers = new Renderers(options);
    const booted = options.backend === 'container' || options.backend === 'vm';
    const fallback = () => [(booted ? undefined : hostImage()) ?? newestImage];
    this.images = options.systemd === undefined ? fallback() : findImages(toList(options.systemd).join());
  }

  cases(scenario: Scenario): Case[] {
    const { render, source } = scenario;
    if (render) this.renderers.check(render);
    const rendererImage = render?.image;
    if (rendererImage) at(source.place(['render', 'image']), () => findImage(rendererImage));
    // Left to choose, we would rather run a scenario on the newest image than skip it on the host's.
    const fits = ({ version }: Image) => inScope(scenario, { systemd: version });
    const images =
      this.options.systemd === undefined && !this.images.some(fits) && fits(newestImage) ? [newestImage] : this.images;
    return images.flatMap((image) => (render?.with ?? [undefined]).map((renderer) => ({ scenario, image, renderer })));
  }

  /** The cases of a scenario file, which must check something. */
  load(file: string): Case[] {
    return loadScenarios(file).flatMap((scenario) => {
      requireChecks(scenario);
      return this.cases(scenario);
    });
  }
}

export const blankResult = (file: string, name: string): Result => ({
  file,
  line: 1,
  name,
  status: 'passed',
  exitCode: 0,
  failures: [],
  warnings: [],
  networkd: [],
  causes: [],
  notes: [],
  ms: 0,
});

export function asError(result: Result, error: unknown): Result {
  const placed = error instanceof InputError && error.place;
  return {
    ...result,
    ...(placed || {}),
    status: 'error',
    exitCode: exitCodeOf(error),
    reason: placed ? error.reason : messageOf(error),
  };
}
