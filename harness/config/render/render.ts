import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { driverOf } from '../../sandbox/cards.ts';
import { digest, entryFolder } from '../../sandbox/image/cache.ts';
import { debianImages, findImage, HOST, type Image } from '../../sandbox/image/image.ts';
import { withKeysProtected } from '../../scenario/file-access.ts';
import type { Files } from '../../scenario/files.ts';
import { formatOf } from '../../scenario/formats.ts';
import { tryInput } from '../../scenario/render-input.ts';
import type { Render, Scenario } from '../../scenario/scenario.ts';
import { isForWaitOnline } from '../../scenario/wait-online-unit.ts';
import { InputError, type Place } from '../../support/errors.ts';
import { writeWhole } from '../../support/host/atomic-write.ts';
import { readIfPresent } from '../../support/host/paths.ts';
import { memo } from '../../support/host/processes.ts';
import { didYouMean, lookUp } from '../../support/text.ts';
import { cloudInit, cloudInitNetplan } from './cloud-init.ts';
import { kernelCommandLine } from './kernel-command-line.ts';
import { netplan } from './netplan.ts';
import { withOrigins } from './origins.ts';
import { install, packSource, renderPackaged } from './packaged.ts';
import { CannotRun } from './render-server.ts';
import type { Packaged, RendererSource, Rendering, RenderJob, Sources } from './renderer.ts';
import { renderWithCommand } from './user-command.ts';

export const PACKAGED: Record<string, Packaged> = {
  'cloud-init': cloudInit,
  'cloud-init-netplan': cloudInitNetplan,
  netplan,
  'kernel-command-line': kernelCommandLine,
};

const SOFTWARE = Object.fromEntries(
  Object.values(PACKAGED).flatMap(({ uses }) => uses.map((each) => [each.name, each])),
);

/** Changes with the fields of a `Rendering`. */
const CACHE_FORMAT = '2';

/** How many renderings a run keeps in memory, for the cases that share an input. */
const REMEMBERED = 128;

/** As `--renderer-image`: the image that networkd comes from. */
export const SAME_IMAGE = 'same';

/** The image whose renderers go with this one's networkd. Renderers never run on the host, so it has none. */
export const ownRenderers = ({ name }: Image): string | undefined => (name === HOST ? undefined : name);

export interface RenderOptions {
  /** Commands by name. */
  renderer?: Record<string, string> | undefined;
  /** Folders by the renderer that they stand in for. */
  rendererSource?: Record<string, string> | undefined;
  /** For scenarios with no `render.image`. */
  rendererImage?: string | undefined;
  /** False keeps renderings out of the cache on disk, for inputs that will not come again. */
  keepRenderings?: boolean | undefined;
}

/** The source trees that a renderer runs from, each with the name of the software that it stands in for. */
export function sourceFolders(name: string, { renderer = {}, rendererSource = {} }: RenderOptions): [string, string][] {
  const uses = lookUp(renderer, name) ? [] : (lookUp(PACKAGED, name)?.uses ?? []);
  return Object.entries(rendererSource).filter(([software]) => uses.some((each) => each.name === software));
}

async function throughCache(key: string, make: () => Promise<Rendering>): Promise<Rendering> {
  const path = entryFolder('rendered', key);
  const [sum, text = ''] = readIfPresent(path)?.split('\n') ?? [];
  if (sum === digest(text)) return JSON.parse(text);
  const rendering = await make();
  // A refusal may be a passing fault, and a cache that cannot be written costs only time.
  if (rendering.failure) return rendering;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeWhole(path, `${digest(JSON.stringify(rendering))}\n${JSON.stringify(rendering)}`);
  } catch {}
  return rendering;
}

/** The renderers of one run. A source tree is read once for each of these, and a user's command runs again for each. */
export class Renderers {
  readonly #sources = memo<RendererSource>();
  readonly #results = memo<Rendering>(REMEMBERED);

  constructor(readonly options: RenderOptions) {
    for (const [name, folder] of Object.entries(options.rendererSource ?? {})) {
      const software = lookUp(SOFTWARE, name);
      if (!software)
        throw new InputError(`--renderer-source is for ${Object.keys(SOFTWARE).join(' and ')}, not "${name}"`);
      software.sourceParts(folder);
    }
  }

  /** Refuses, before anything runs, a `render` that cannot be. */
  check(render: Pick<Render, 'with' | 'inputs'> & { place?: Place }): void {
    const known = [...Object.keys(PACKAGED), ...Object.keys(this.options.renderer ?? {})];
    for (const name of render.with) {
      if (!known.includes(name))
        throw new InputError(
          `no renderer "${name}"${didYouMean(name, known)} Define one with --renderer ${name}=COMMAND`.replace(
            '" D',
            '". D',
          ),
          render.place,
        );
      const packaged = lookUp(this.options.renderer ?? {}, name) ? undefined : PACKAGED[name];
      if (packaged && !packaged.manyInputs && render.inputs.length > 1)
        throw new InputError(`${name} takes one input, not a list`, render.place);
    }
  }

  async #packaged(name: string, image: Image, job: RenderJob): Promise<Rendering> {
    const renderer = PACKAGED[name] as Packaged;
    const sources: Sources = {};
    for (const software of renderer.uses) {
      const folder = this.options.rendererSource?.[software.name];
      if (folder) sources[software.name] = await this.#sources(software.name, () => packSource(software, folder));
    }
    const installation = install(name, renderer, await image.renderers(), sources);
    const key = digest(CACHE_FORMAT, installation.key, JSON.stringify(job));
    const make = () => renderPackaged(installation, job);
    const rendering = await this.#results(key, () =>
      this.options.keepRenderings === false ? make() : throughCache(key, make),
    );
    return { ...rendering, origin: { image: image.name, sources } };
  }

  async render(name: string, { render, nics }: Scenario, target?: Image): Promise<Rendering> {
    const [first] = name.startsWith('cloud-init') ? (render?.inputs ?? []) : [];
    const job: RenderJob = {
      inputs: render?.inputs.map(({ text }) => text) ?? [],
      ...(first && formatOf(tryInput(first.text, first.origin)?.data) === 'openstack' && { ending: 'json' }),
      nics: nics.map(({ peer: _, ...nic }) => ({ ...nic, driver: driverOf(nic) })),
    };
    const command = lookUp(this.options.renderer ?? {}, name);
    if (command) return this.#results(JSON.stringify([name, job]), () => renderWithCommand(name, command, job));
    const rendering = await this.#inImage(name, job, render?.image, target);
    return { ...rendering, said: withOrigins(rendering.said, render?.inputs ?? []) };
  }

  async #inImage(name: string, job: RenderJob, named: string | undefined, target?: Image): Promise<Rendering> {
    const { rendererImage } = this.options;
    const chosen = named ?? (rendererImage === SAME_IMAGE && target ? ownRenderers(target) : rendererImage);
    if (chosen) return this.#packaged(name, findImage(chosen), job);
    const [newest, before] = debianImages.toReversed() as [Image, Image];
    if (PACKAGED[name]?.partOfSystemd && target && ownRenderers(target)) {
      // An added image may have no Python, or no generator.
      return this.#packaged(name, target, job).catch((error) =>
        error instanceof CannotRun ? this.#packaged(name, newest, job) : Promise.reject(error),
      );
    }
    return this.#packaged(name, newest, job).catch((error) => {
      // An old source tree may import what the newest Python has dropped.
      const hasSource = sourceFolders(name, this.options).length > 0;
      if (!(error instanceof CannotRun) || !hasSource) throw error;
      return this.#packaged(name, before, job).catch((second) =>
        Promise.reject(second instanceof CannotRun ? error : second),
      );
    });
  }
}

/** Any other folder is the machine's own, and was there before the renderer ran. */
const DROP_IN_FOLDER = /\.(network|netdev|link|conf)\.d$/;

/** The scenario with the renderer's files beside its own, which win where both have a name. */
export function withRendering(scenario: Scenario, { files, permissions }: Rendering): Scenario {
  const rendered: Files = new Map(
    Object.entries(files)
      .sort()
      .map(([path, bytes]) => [
        path,
        {
          ...(bytes === null ? { content: 'mask' } : { content: Buffer.from(bytes, 'base64'), ...permissions[path] }),
          rendered: true,
        },
      ]),
  );
  const renderedUnits = new Map([...rendered].filter(([path]) => isForWaitOnline(path)));
  for (const path of renderedUnits.keys()) rendered.delete(path);
  const inFolders = [...new Map([...rendered, ...scenario.files])].map(([path, file]) => {
    const folder = DROP_IN_FOLDER.test(dirname(path)) ? permissions[dirname(path)] : undefined;
    return [path, folder ? { ...file, folder } : file] as const;
  });
  return withKeysProtected({ ...scenario, files: new Map(inFolders), renderedUnits });
}
