import { join } from 'node:path';
import type { AptSource } from '../../../images/apt.ts';
import type { Recipe } from '../../../images/recipe.ts';
import { exactRelease, OTHERS, type Release, releaseIn, STABLE } from '../../../images/releases.ts';
import { serversRecipe } from '../../../images/servers.ts';
import { rendererRecipe, systemRecipe } from '../../../images/system.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { readIfPresent } from '../../support/host/paths.ts';
import { memo } from '../../support/host/processes.ts';
import { didYouMean, lastOfEach, unique } from '../../support/text.ts';
import { built, recipeFolder } from './build.ts';
import { entriesOn, entryFolder, idIfIntact, uncheckedId } from './cache.ts';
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
  /** What `root` will give, unless it finds that damaged. This builds nothing and checks nothing. */
  likelyRoot(): Root | undefined;
  /** Where this image's renderers are. */
  renderers(): Promise<Root>;
}

export const HOST = 'host';

async function rootOf(name: string, recipe: Recipe): Promise<Root> {
  const { folder, id } = await built(recipe);
  return { name, id, path: join(folder, 'root') };
}

function uncheckedRoot(name: string, folder: string): Root | undefined {
  const id = uncheckedId(folder);
  return id ? { name, id, path: join(folder, 'root') } : undefined;
}

/** Where Kea and radvd are. */
export const serversRoot = (): Promise<Root> => rootOf(serversRecipe.name, serversRecipe);

/** A suite that moves on has the version that its image was built with. */
export const versionOf = ({ name, systemd, source }: Release): number | undefined =>
  systemd ?? networkdVersion(join(recipeFolder(systemRecipe(name, source)), 'root'));

const releasedRoots = memo<Root>();

function releasedImage(release: Release): Image {
  const { name, source } = release;
  const version = versionOf(release);
  if (!version)
    throw new MachineError(`the version of ${name} shows only once it is built: run "netproof images build ${name}"`);
  const recipe = systemRecipe(name, source);
  const root = () =>
    releasedRoots(recipeFolder(recipe), async () => {
      const made = await rootOf(name, recipe);
      const found = networkdVersion(made.path);
      if (found === version) return made;
      throw new MachineError(
        `the mirror gave the image ${name} systemd ${found}, not ${version}; "netproof images remove ${name}" clears it`,
      );
    });
  const likelyRoot = () => uncheckedRoot(name, recipeFolder(recipe));
  return { name, version, root, likelyRoot, renderers: () => rootOf(name, rendererRecipe(name, source)) };
}

/** Those of Debian's stable releases, oldest first. */
export const debianImages: Image[] = STABLE.map(releasedImage);

export const newestImage = debianImages.at(-1) as Image;

let host: Image | null | undefined;

/** This machine's own networkd, if it has one and the tools that go with it. */
export function hostImage(): Image | undefined {
  if (host === undefined) {
    const version = PROGRAMS.essential.every((name) => hasProgram('/', name)) && networkdVersion('/');
    const likelyRoot = () => ({ name: HOST, id: HOST, path: '/' });
    const renderers = () => Promise.reject(new InputError('renderers never run on the host: name an image'));
    host = version ? { name: HOST, version, root: async () => likelyRoot(), likelyRoot, renderers } : null;
  }
  return host ?? undefined;
}

export const addedNames = (): string[] => entriesOn('added');

/** Beside the root of an image that was added from an apt suite. */
export const SOURCE_FILE = 'source.json';

export const addedSource = (name: string): AptSource | undefined =>
  JSON.parse(readIfPresent(join(entryFolder('added', name), SOURCE_FILE)) ?? 'null') ?? undefined;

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
      const id = idIfIntact(folder);
      if (!id) throw damaged();
      return { name, id, path };
    });
  const renderers = async () => {
    const own = await root();
    const source = addedSource(name);
    return source ? rootOf(name, rendererRecipe(name, source)) : own;
  };
  return { name, version, root, likelyRoot: () => uncheckedRoot(name, folder), renderers };
}

/** An added image, by its name or its version of systemd. */
function findAdded(name: string): Image | undefined {
  const added = addedNames();
  // A copy of 254 had that name before there was an image of ours for it, and keeps it.
  const answers = (each: string) =>
    String(networkdVersion(join(entryFolder('added', each), 'root'))) === name &&
    !(addedSource(each) && releaseIn(OTHERS, name));
  const found = added.includes(name) ? name : /^\d+$/.test(name) && added.find(answers);
  return found ? addedImage(found) : undefined;
}

/** The image of ours that a name stands for. Only those that `all` names go before one that the user added. */
export const releaseNamed = (name: string): Release | undefined =>
  releaseIn(STABLE, name) ??
  (addedNames().includes(name) ? undefined : (releaseIn(OTHERS, name) ?? exactRelease(name)));

function unknownImage(name: string): InputError {
  const known = [...[...STABLE, ...OTHERS].map((release) => release.name), ...addedNames(), HOST];
  const having = OTHERS.find(({ systemd }) => systemd === Number.parseInt(name, 10));
  const other = having ? `, but ${having.name} has systemd ${having.systemd}` : '';
  const hint = /^\d+(\.|$)/.test(name) ? other : didYouMean(name, known);
  return new InputError(
    `no image "${name}"${hint}${hint.endsWith('?') ? '' : '.'} There are: ${known.join(', ')}; "netproof images add" adds more`,
  );
}

/** An image by its name, its suite, or its version of systemd. */
export function findImage(name: string): Image {
  if (name === HOST) {
    const image = hostImage();
    if (image) return image;
    const missing = PROGRAMS.essential.filter((program) => !hasProgram('/', program));
    throw new MachineError(
      `--systemd host needs ${missing.join(', ') || 'a networkd whose version shows'} on this machine; --systemd ${newestImage.name} does not`,
    );
  }
  const added = releaseIn(STABLE, name) ? undefined : findAdded(name);
  if (added) return added;
  const release = releaseNamed(name);
  if (!release) throw unknownImage(name);
  return releasedImage(release);
}

const namesIn = (selection: string) => selection.split(/[\s,]+/).filter(Boolean);

/** Builds those of the images named whose version shows only then, so that they can be found. */
export async function learnVersions(selection: string): Promise<void> {
  for (const release of namesIn(selection).map(releaseNamed))
    if (release && !release.systemd) await built(systemRecipe(release.name, release.source));
}

/** Reads the value of `--systemd`. */
export function findImages(selection: string): Image[] {
  const names = namesIn(selection);
  if (names.length === 0) throw new InputError('--systemd names no image');
  const all = [...debianImages.map(({ name }) => name), ...addedNames()];
  const images = unique(names.flatMap((name) => (name === 'all' ? all : name))).map(findImage);
  return lastOfEach(images, ({ name }) => name);
}
