import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { kernelRecipe } from '../../../images/kernel.ts';
import { exactRelease, OTHERS, type Release, STABLE } from '../../../images/releases.ts';
import { serversRecipe } from '../../../images/servers.ts';
import { rendererRecipe, systemRecipe } from '../../../images/system.ts';
import { InputError } from '../../support/errors.ts';
import { didYouMean, unique } from '../../support/text.ts';
import { recipeFolder } from './build.ts';
import { entriesOf, entriesOn, entryFolder, readManifest, removeEntry } from './cache.ts';
import { addedNames, addedSource, HOST, hostImage, releaseNamed, versionOf } from './image.ts';
import { networkdVersion } from './inspect.ts';

export interface ImageRow {
  name: string;
  systemd?: number | undefined;
  from: string;
  /** What is in the cache for it. */
  parts: string[];
  bytes: number;
}

function rowOf(name: string, systemd: number | undefined, from: string, folders: Record<string, string>): ImageRow {
  const all = [...Object.entries(folders), ...entriesOf('vm', name).map((folder) => ['VM', folder] as const)];
  const present = all.flatMap(([part, folder]) => {
    const files = readManifest(folder)?.files;
    return files ? [{ part, bytes: files.reduce((sum, [, size]) => sum + size, 0) }] : [];
  });
  return {
    name,
    systemd,
    from,
    parts: unique(present.map(({ part }) => part)),
    bytes: present.reduce((sum, { bytes }) => sum + bytes, 0),
  };
}

/** The images of ours that no added one hides, with the exact versions that the cache holds. */
function releases(): Release[] {
  const exact = entriesOn('images').map((entry) => /^(?:systemd|renderers)-(.+)-\w+$/.exec(entry)?.[1] ?? '');
  const others = [...OTHERS, ...unique(exact).flatMap((name) => exactRelease(name) ?? [])];
  return [...STABLE, ...others.filter(({ name }) => !addedNames().includes(name))];
}

function releasedRow(release: Release): ImageRow {
  const { name, title, source } = release;
  return rowOf(name, versionOf(release), title, {
    root: recipeFolder(systemRecipe(name, source)),
    renderers: recipeFolder(rendererRecipe(name, source)),
  });
}

function addedRow(name: string): ImageRow {
  const [root, source] = [entryFolder('added', name), addedSource(name)];
  const renderers = source && { renderers: recipeFolder(rendererRecipe(name, source)) };
  const from = source ? `added from ${source.suite}` : 'added';
  return rowOf(name, networkdVersion(join(root, 'root')), from, { root, ...renderers });
}

export function listImages(): ImageRow[] {
  const host = hostImage();
  return [
    ...releases().map(releasedRow),
    ...addedNames().map(addedRow),
    ...(host ? [{ name: HOST, systemd: host.version, from: 'this machine', parts: ['needs no cache'], bytes: 0 }] : []),
    rowOf('servers', undefined, `Debian ${serversRecipe.inputs.suite}`, { 'for peers': recipeFolder(serversRecipe) }),
    rowOf('kernel', undefined, `Debian ${kernelRecipe.inputs.suite}`, { 'for VMs': recipeFolder(kernelRecipe) }),
  ];
}

/** Removes images with all that was made from them, whichever release of netproof made it. Returns their names. */
export async function removeImages(given: string[]): Promise<string[]> {
  const known = [...releases().map(({ name }) => name), ...addedNames(), 'servers', 'kernel'];
  const names = unique(given.flatMap((name) => (name === 'all' ? known : (releaseNamed(name)?.name ?? name))));
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`no image "${unknown}" to remove${didYouMean(unknown, known)}`);
  for (const name of names) {
    const built = addedNames().includes(name)
      ? [entryFolder('added', name), ...entriesOf('images', `renderers-${name}`)]
      : [name, `systemd-${name}`, `renderers-${name}`].flatMap((each) => entriesOf('images', each));
    for (const folder of [...built, ...entriesOf('vm', name)]) await removeEntry(folder);
  }
  if (given.includes('all'))
    for (const folder of [
      ...['compiler', 'ubuntu-keys'].flatMap((name) => entriesOf('images', name)),
      ...entriesOf('clock', 'libraries'),
    ])
      await removeEntry(folder);
  await rm(entryFolder('rendered', '.'), { recursive: true, force: true });
  return names;
}
