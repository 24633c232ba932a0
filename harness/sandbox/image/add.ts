import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { releaseIn, STABLE } from '../../../images/releases.ts';
import { systemRecipe } from '../../../images/system.ts';
import { InputError } from '../../support/errors.ts';
import { runTool } from '../../support/host/processes.ts';
import { scratch } from '../../support/host/temporary-folders.ts';
import { lines } from '../../support/text.ts';
import { exportImage } from '../engine/export.ts';
import { type SuiteOptions, sourceOf } from './apt-suite.ts';
import { buildRecipe, makeUsableInSandbox } from './build.ts';
import { cached, entryFolder } from './cache.ts';
import { fullVersionOf } from './full-version.ts';
import { addedNames, findImage, HOST, SOURCE_FILE } from './image.ts';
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

/** A tree of systemd with no networkd would be judged by the networkd of the image under it. Other files may go there. */
async function requireOwnNetworkd(archive: string, source: string): Promise<void> {
  const files = lines(await runTool(['tar', '-tf', archive])).filter((path) => !path.endsWith('/'));
  const isSystemd = files.length === 0 || files.some((path) => /libsystemd-shared|lib\/systemd\/systemd$/.test(path));
  if (isSystemd && !files.some((path) => path.endsWith('/systemd-networkd')))
    throw new InputError(`${source} has no systemd-networkd, so that of the image under it would be the one to run`);
}

async function lay(source: string, root: string, isTree: boolean): Promise<void> {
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
  if (isTree) await requireOwnNetworkd(archive, source);
  await makeUsableInSandbox(root);
}

export interface Added {
  /** Of systemd, in full where that shows. */
  version: string;
  /** Programs that it does not have, each with what cannot be done without it. */
  lacks: [program: string, loses: string][];
}

function requireFreeName(name: string): void {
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
}

/** Makes an added image with `fill`, and keeps it if it has what every scenario needs. */
async function add(name: string, from: string, hint: string, fill: (draft: string) => Promise<void>): Promise<Added> {
  await cached(entryFolder('added', name), `the image ${name}`, async (draft) => {
    await fill(draft);
    const root = join(draft, 'root');
    const missing = PROGRAMS.essential.filter((program) => !hasProgram(root, program));
    if (missing.length > 0)
      throw new InputError(`${from} lacks ${missing.join(', ')}, which every scenario needs${hint}`);
    if (!networkdVersion(root)) throw new InputError(`the systemd-networkd in ${from} does not show its version`);
  });
  const image = findImage(name);
  const root = await image.root();
  const lacks = Object.entries(PROGRAMS.optional).filter(([program]) => !hasProgram(root.path, program));
  return { version: fullVersionOf(root) ?? String(image.version), lacks };
}

/** Copies a root folder, a tarball or an image of the local engine into the cache, on top of `over` if given. */
export async function addImage(name: string, source: string, over?: string): Promise<Added> {
  requireFreeName(name);
  if (over === HOST) throw new InputError('--over takes an image, not the host');
  const base = over === undefined ? undefined : (await findImage(over).root()).path;
  const hint = over ? '' : '. For an installed tree of systemd alone, add --over 257';
  return add(name, source, hint, async (draft) => {
    const root = join(draft, 'root');
    mkdirSync(root);
    if (base) await lay(base, root, false);
    await lay(source, root, base !== undefined);
  });
}

/** Builds an image from an apt suite, by the recipe of our own images. */
export function addSuite(name: string, options: SuiteOptions): Promise<Added> {
  requireFreeName(name);
  const source = sourceOf(options);
  return add(name, source.suite, '', async (draft) => {
    await buildRecipe(systemRecipe(name, source), draft);
    writeFileSync(join(draft, SOURCE_FILE), JSON.stringify(source));
  });
}
