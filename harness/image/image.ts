import { join } from 'node:path';
import { rendererRecipe, SUITES, type Suite, systemRecipe } from '../../images/debian.ts';
import type { Recipe } from '../../images/recipe.ts';
import { serversRecipe } from '../../images/servers.ts';
import { InputError, MachineError } from '../errors.ts';
import { memo } from '../host/processes.ts';
import { didYouMean, unique } from '../text.ts';
import { built } from './build.ts';
import { entriesOn, entryFolder, intact } from './cache.ts';
import { hasProgram, networkdVersion, PROGRAMS } from './inspect.ts';

/** A root file system that is ready to use. */
export interface Root {
  name: string;
  /** Changes whenever the files do. */
  id: string;
  path: string;
}

/** A root file system that may not have been built yet. */
export interface Image {
  name: string;
  /** Of systemd. */
  version: number;
  root(): Promise<Root>;
  /** Where this image's renderers are. */
  renderers(): Promise<Root>;
}

export const HOST = 'host';

async function rootOf(name: string, recipe: Recipe): Promise<Root> {
  const { folder, id } = await built(recipe);
  return { name, id, path: join(folder, 'root') };
}

/** Where Kea and radvd are. */
export const serversRoot = (): Promise<Root> => rootOf(serversRecipe.name, serversRecipe);

function debianImage(suite: Suite): Image {
  const name = String(suite.systemd);
  return {
    name,
    version: suite.systemd,
    root: () => rootOf(name, systemRecipe(suite)),
    renderers: () => rootOf(name, rendererRecipe(suite)),
  };
}

/** Oldest first. */
export const debianImages: Image[] = SUITES.map(debianImage);

export const newestImage = debianImages.at(-1) as Image;

let host: Image | null | undefined;

/** This machine's own networkd, if it has one and the tools that go with it. */
export function hostImage(): Image | undefined {
  if (host === undefined) {
    const version = PROGRAMS.essential.every((name) => hasProgram('/', name)) && networkdVersion('/');
    const root = async () => ({ name: HOST, id: HOST, path: '/' });
    const renderers = () => Promise.reject(new InputError('renderers never run on the host: name an image'));
    host = version ? { name: HOST, version, root, renderers } : null;
  }
  return host ?? undefined;
}

export const addedNames = (): string[] => entriesOn('added');

const addedRoots = memo<Root>();

function addedImage(name: string): Image {
  const folder = entryFolder('added', name);
  const path = join(folder, 'root');
  const damaged = () =>
    new MachineError(`the image ${name} is damaged. Remove it with "netproof images remove ${name}", and add it again`);
  const version = networkdVersion(path);
  if (!version) throw damaged();
  const root = () =>
    addedRoots(folder, async () => {
      const id = intact(folder);
      if (!id) throw damaged();
      return { name, id, path };
    });
  return { name, version, root, renderers: root };
}

export const suiteNamed = (name: string): Suite | undefined =>
  SUITES.find(({ systemd, suite }) => name === String(systemd) || name === suite);

/** An image by its name, its Debian suite, or its version of systemd. */
export function findImage(name: string): Image {
  if (name === HOST) {
    const image = hostImage();
    if (image) return image;
    const missing = PROGRAMS.essential.filter((program) => !hasProgram('/', program));
    throw new MachineError(
      `--systemd host needs ${missing.join(', ') || 'a networkd whose version shows'} on this machine; --systemd ${newestImage.name} does not`,
    );
  }
  const ours = debianImages.find(({ version }) => version === suiteNamed(name)?.systemd);
  if (ours) return ours;
  const added = addedNames();
  if (added.includes(name)) return addedImage(name);
  const byVersion = /^\d+$/.test(name) && added.map(addedImage).find(({ version }) => version === Number(name));
  if (byVersion) return byVersion;
  const known = [...debianImages.map((image) => image.name), ...added, HOST];
  throw new InputError(
    `no image "${name}"${/^\d+$/.test(name) ? '' : didYouMean(name, known)}. There are: ${known.join(', ')}; "netproof images add" adds more`,
  );
}

/** Reads the value of `--systemd`. */
export function findImages(selection: string): Image[] {
  const names = selection.split(/[\s,]+/).filter(Boolean);
  if (names.length === 0) throw new InputError('--systemd names no image');
  const all = [...debianImages.map(({ name }) => name), ...addedNames()];
  const images = unique(names.flatMap((name) => (name === 'all' ? all : name))).map(findImage);
  return [...new Map(images.map((image) => [image.name, image])).values()];
}
