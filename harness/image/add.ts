import { mkdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { releaseIn, STABLE } from '../../images/releases.ts';
import { exportImage } from '../engine/export.ts';
import { InputError } from '../errors.ts';
import { runTool } from '../host/processes.ts';
import { scratch } from '../host/scratch.ts';
import { adopt } from './build.ts';
import { cached, entryFolder } from './cache.ts';
import { addedNames, findImage, HOST } from './image.ts';
import { hasProgram, networkdVersion, PROGRAMS } from './inspect.ts';

const VOLATILE = ['dev', 'proc', 'sys', 'run', 'tmp'].flatMap((name) => [
  `--exclude=./${name}/*`,
  `--exclude=${name}/*`,
]);

/** Where /lib is a link to /usr/lib, a tree with a real /lib must go through the link and not replace it. */
const unpack = (archive: string, root: string) =>
  runTool([
    'tar',
    '-xf',
    archive,
    '-C',
    root,
    '--anchored',
    ...VOLATILE,
    '--no-same-owner',
    '--no-same-permissions',
    '--keep-directory-symlink',
    '--delay-directory-restore',
  ]);

async function lay(source: string, root: string): Promise<void> {
  const stat = statSync(source, { throwIfNoEntry: false });
  await using temporary = scratch('add');
  const archive = stat?.isFile() ? resolve(source) : join(temporary.path, 'root.tar');
  if (stat?.isDirectory()) {
    await runTool([
      'tar',
      '-cf',
      archive,
      '-C',
      source,
      '--anchored',
      ...VOLATILE,
      '--ignore-failed-read',
      '--one-file-system',
      '.',
    ]);
  } else if (!stat) {
    if (/^[./]/.test(source)) throw new InputError(`${source}: no such file or folder`);
    await exportImage(source, archive);
  }
  await unpack(archive, root).catch((error: Error) => {
    throw stat?.isFile() && !/No space/.test(error.message)
      ? new InputError(`${source} is not a tarball: ${error.message}`)
      : error;
  });
  await adopt(root);
}

export interface Added {
  version: number;
  /** Programs that it does not have, each with what cannot be done without it. */
  lacks: [program: string, loses: string][];
}

/** Copies a root folder, a tarball or an image of the local engine into the cache, on top of `over` if given. */
export async function addImage(name: string, source: string, over?: string): Promise<Added> {
  if (
    !/^[a-z\d][\w.-]{0,62}$/i.test(name) ||
    /\.(lock|draft)$/.test(name) ||
    releaseIn(STABLE, name) ||
    [HOST, 'all', 'kernel'].includes(name)
  ) {
    throw new InputError(`"${name}" cannot name an image: use letters, digits, ".", "_" and "-", and no name of ours`);
  }
  if (addedNames().includes(name))
    throw new InputError(`there is an image ${name} already; "netproof images remove ${name}" removes it`);
  if (over === HOST) throw new InputError('--over takes an image, not the host');
  const base = over === undefined ? [] : [(await findImage(over).root()).path];
  const { folder } = await cached(entryFolder('added', name), `the image ${name}`, async (draft) => {
    const root = join(draft, 'root');
    mkdirSync(root);
    for (const layer of [...base, source]) await lay(layer, root);
    const missing = PROGRAMS.essential.filter((program) => !hasProgram(root, program));
    const hint = over ? '' : '. For an installed tree of systemd alone, add --over 257';
    if (missing.length > 0)
      throw new InputError(`${source} lacks ${missing.join(', ')}, which every scenario needs${hint}`);
    if (!networkdVersion(root)) throw new InputError(`the systemd-networkd in ${source} does not show its version`);
  });
  const lacks = Object.entries(PROGRAMS.optional).filter(([program]) => !hasProgram(join(folder, 'root'), program));
  return { version: findImage(name).version, lacks };
}
