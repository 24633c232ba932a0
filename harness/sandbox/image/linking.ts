import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { unique } from '../../support/text.ts';
import { findProgram, resolveIn } from './inspect.ts';

/** What it takes to run a program from outside its root file system. The paths are that root's, and hold no links. */
export interface Linking {
  program: string;
  loader: string;
  libraryFolders: string[];
}

const LIBRARY_FOLDERS = ['/usr/local', '/usr', '']
  .flatMap((prefix) =>
    ['lib/x86_64-linux-gnu', 'lib/aarch64-linux-gnu', 'lib64', 'lib'].map((lib) => `${prefix}/${lib}`),
  )
  .flatMap((folder) => [`${folder}/systemd`, folder]);

export function linkingOf(root: string, name: string): Linking | undefined {
  const program = findProgram(root, name);
  const named = program && /\/[\w/-]*\/ld-[\w-]+\.so\.\d/.exec(readFileSync(program, 'latin1'))?.[0];
  const loader = named && resolveIn(root, named);
  if (!program || !loader) return undefined;
  const inside = (path: string) => `/${relative(root, path)}`;
  const folders = unique(LIBRARY_FOLDERS.flatMap((folder) => resolveIn(root, folder) ?? []));
  return { program: inside(program), loader: inside(loader), libraryFolders: folders.map(inside) };
}
