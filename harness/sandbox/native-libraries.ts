import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compilerRecipe } from '../../images/compiler.ts';
import { messageOf } from '../support/errors.ts';
import { C_HEADERS, type HostTool, installCommand, missingTools } from '../support/host/packages.ts';
import { guestFile, packageRoot, RUN } from '../support/host/paths.ts';
import { memo, runTool } from '../support/host/processes.ts';
import { built } from './image/build.ts';
import { cached, digest, entryFolder, idIfIntact } from './image/cache.ts';
import { startNamespace } from './namespace/start.ts';
import { writeFiles } from './write-files.ts';

export const COMPILER: HostTool[] = ['cc', C_HEADERS];

const LIBRARIES = ['agent', 'preload'];
const SOURCES = [
  'shared.h',
  'builtin.h',
  'calls.h',
  'cards.h',
  'processes.h',
  'store.h',
  'tables.h',
  'packets.h',
  ...LIBRARIES.map((name) => `${name}.c`),
];

/** Nothing of the host's libc may be linked in, or named by its version. */
const FLAGS = '-Os -s -shared -fPIC -nostdlib -fno-stack-protector -U_FORTIFY_SOURCE -Wl,-z,noseparate-code'.split(' ');

const sourceOf = (name: string) => guestFile(`native/${name}`);

async function compileOnHost(compiler: string, folder: string): Promise<void> {
  const source = (name: string) => join(packageRoot, 'images/guest/native', `${name}.c`);
  await Promise.all(LIBRARIES.map((name) => runTool([compiler, ...FLAGS, '-o', `${name}.so`, source(name)], folder)));
}

async function compileInImage(folder: string): Promise<void> {
  const image = await built(compilerRecipe);
  await using sandbox = startNamespace({ name: 'compiler', id: image.id, path: join(image.folder, 'root') });
  const { sections } = await sandbox.channel.must('compile', [
    ...writeFiles(SOURCES.map((name) => [`/tmp/${name}`, { content: Buffer.from(sourceOf(name)) }] as const)),
    ...LIBRARIES.map((name) => `gcc ${FLAGS.join(' ')} -o /tmp/${name}.so /tmp/${name}.c`),
    ...LIBRARIES.flatMap((name) => [`section ${name}`, `base64 /tmp/${name}.so`]),
  ]);
  for (const name of LIBRARIES) writeFileSync(join(folder, `${name}.so`), sections.get(name) ?? '', 'base64');
}

/** The libraries' files with commands that put them into a sandbox, or why there are none. */
export type ClockLibraries = { paths: string[]; commands(): string[] } | { trouble: string };

function librariesFolder(): string {
  const key = digest(process.arch, process.env.NETPROOF_CC ?? '', ...FLAGS, ...SOURCES.map(sourceOf));
  return entryFolder('clock', `libraries-${key}`);
}

const librariesIn = (folder: string) => LIBRARIES.map((name) => join(folder, `${name}.so`));

/** The libraries' files, if they are there already. */
export function builtLibraries(): string[] | undefined {
  const folder = librariesFolder();
  return idIfIntact(folder) ? librariesIn(folder) : undefined;
}

async function build(): Promise<ClockLibraries> {
  const named = process.env.NETPROOF_CC;
  const missing = named ? [] : missingTools(COMPILER);
  try {
    const { folder } = await cached(librariesFolder(), 'the clock libraries', (draft) =>
      missing.length > 0 ? compileInImage(draft) : compileOnHost(named ?? 'cc', draft),
    );
    const paths = librariesIn(folder);
    const files = paths.map((path) => [`${RUN}/${basename(path)}`, { content: readFileSync(path) }] as const);
    let commands: string[] | undefined;
    return { paths, commands: () => (commands ??= writeFiles(files)) };
  } catch (error) {
    const remedy = missing.length > 0 ? `. To install a compiler: ${installCommand(missing)}` : '';
    return { trouble: `its library could not be built (${messageOf(error).split('\n')[0]})${remedy}` };
  }
}

const builds = memo<ClockLibraries>();

/** Builds images/guest/native on first use, with the host's C compiler or else with Debian's in a sandbox. */
export const clockLibraries = (): Promise<ClockLibraries> => builds('', build);
