import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { rendererRecipe, SUITES, systemRecipe } from '../../images/debian.ts';
import { kernelRecipe } from '../../images/kernel.ts';
import { serversRecipe } from '../../images/servers.ts';
import { InputError } from '../errors.ts';
import { didYouMean, unique } from '../text.ts';
import { recipeFolder } from './build.ts';
import { entriesOf, entryFolder, readManifest, removeEntry } from './cache.ts';
import { addedNames, HOST, hostImage, suiteNamed } from './image.ts';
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

export function listImages(): ImageRow[] {
  const host = hostImage();
  return [
    ...SUITES.map((suite) =>
      rowOf(String(suite.systemd), suite.systemd, `Debian ${suite.suite}`, {
        root: recipeFolder(systemRecipe(suite)),
        renderers: recipeFolder(rendererRecipe(suite)),
      }),
    ),
    ...addedNames().map((name) =>
      rowOf(name, networkdVersion(join(entryFolder('added', name), 'root')), 'added', {
        root: entryFolder('added', name),
      }),
    ),
    ...(host ? [{ name: HOST, systemd: host.version, from: 'this machine', parts: ['needs no cache'], bytes: 0 }] : []),
    rowOf('servers', undefined, `Debian ${serversRecipe.inputs.suite}`, { 'for peers': recipeFolder(serversRecipe) }),
    rowOf('kernel', undefined, `Debian ${kernelRecipe.inputs.suite}`, { 'for VMs': recipeFolder(kernelRecipe) }),
  ];
}

/** Removes images with all that was made from them, whichever release of netproof made it. Returns their names. */
export async function removeImages(given: string[]): Promise<string[]> {
  const known = [...SUITES.map(({ systemd }) => String(systemd)), ...addedNames(), 'servers', 'kernel'];
  const names = unique(given.flatMap((name) => (name === 'all' ? known : String(suiteNamed(name)?.systemd ?? name))));
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`no image "${unknown}" to remove${didYouMean(unknown, known)}`);
  for (const name of names) {
    const built = addedNames().includes(name)
      ? [entryFolder('added', name)]
      : [name, `systemd-${name}`, `renderers-${name}`].flatMap((each) => entriesOf('images', each));
    for (const folder of [...built, ...entriesOf('vm', name)]) await removeEntry(folder);
  }
  if (given.includes('all'))
    for (const folder of [...entriesOf('images', 'compiler'), ...entriesOf('clock', 'libraries')])
      await removeEntry(folder);
  await rm(entryFolder('rendered', '.'), { recursive: true, force: true });
  return names;
}
