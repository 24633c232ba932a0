import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { execa } from 'execa';
import { isYaml } from '../../config/read/extracted-file.ts';
import { InputError } from '../../support/errors.ts';
import { isWithin } from '../../support/host/paths.ts';
import { unique } from '../../support/text.ts';
import { folderOf, machineAt, refuseRivals } from './machine-of-file.ts';
import { mayConfigure } from './may-configure.ts';

/** Outside a repository, git lists nothing. */
async function listed(...words: string[]): Promise<string[]> {
  const { stdout = '' } = await execa('git', words, { reject: false, stdin: 'ignore' });
  return stdout.split('\0').filter(Boolean);
}

const DIFF = ['diff', '-z', '--name-only', '--no-renames', '--relative'];

/** pre-commit passes no file that is deleted. It sets these variables when it runs for a range of commits. */
function deletedFiles(): Promise<string[]> {
  const { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to } = process.env;
  return listed(...DIFF, '--diff-filter=D', ...(from && to ? ['--end-of-options', `${from}...${to}`] : ['--cached']));
}

/** The files, and the other names that the repository's symbolic links give them. */
async function withLinks(files: string[]): Promise<string[]> {
  const entries = await listed('ls-files', '-z', '--stage');
  const links = entries.flatMap((entry) => /^120000 .*?\t(.*)$/s.exec(entry)?.[1] ?? []);
  const aliases = links.flatMap((link) => {
    if (!lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) return [];
    const target = resolve(dirname(link), readlinkSync(link));
    return files.filter((file) => isWithin(target, resolve(file))).map((file) => join(link, relative(target, file)));
  });
  return unique([...files, ...aliases]);
}

const filesBelow = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) => (entry.isDirectory() ? filesBelow(join(folder, entry.name)) : join(folder, entry.name)));

/** A link to a folder is one file to git. One that leads out of the working folder could lead to a whole disk. */
function filesAt(path: string): string[] {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const leadsOut = isFolder && lstatSync(path).isSymbolicLink() && !isWithin(process.cwd(), realpathSync(path));
  return isFolder && !leadsOut ? filesBelow(path) : [path];
}

/** A machine that needs a file which git does not know would pass here, and be broken in the commit. */
async function refuseUntracked(folders: string[], named: string[]): Promise<void> {
  const foldersOf = (files: string[]) => files.filter(mayConfigure).map(folderOf);
  const committed = foldersOf(await listed(...DIFF, '--cached')).filter((folder) => folders.includes(folder));
  if (committed.length === 0) return;
  const untracked = await listed('ls-files', '-z', '--others', '--exclude-standard');
  const stray = untracked.find(
    (file) => committed.includes(folderOf(file)) && mayConfigure(file) && !named.includes(file),
  );
  if (stray)
    throw new InputError(`${stray} would be checked with the commit, but is not in it; add it, or have git ignore it`);
}

/** The paths of each machine that one of these files, or a deleted one, belongs to. With `each`, a YAML file is a machine. */
export async function changedMachines(paths: string[], each: boolean): Promise<string[][]> {
  const named = paths.map((path) => relative('.', path) || '.');
  const files = (await withLinks([...named, ...(await deletedFiles())])).flatMap(filesAt).filter(mayConfigure);
  const places = unique(files.map((file) => (each && isYaml(file) ? file : folderOf(file))));
  const machines = new Map(
    places
      .sort()
      .map((place) => [place, machineAt(place)] as const)
      .filter(([, own]) => own.length > 0),
  );
  for (const place of machines.keys()) refuseRivals(place);
  await refuseUntracked([...machines.keys()], named);
  return [...machines.values()];
}
