import { lstatSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { NETWORK_FOLDER } from '../../kernel/networkd/paths.ts';
import { readBytes } from '../../scenario/encoding.ts';
import { type ConfigFile, FileReader, type Files, sandboxPath, textOf } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import type { RenderInput, Scenario } from '../../scenario/scenario.ts';
import { InputError, placeText } from '../../support/errors.ts';
import type { RenderOptions } from '../render/render.ts';
import { isArchive, readArchive } from './archive.ts';
import { Classifier } from './classify.ts';
import { rendererFor } from './detect-format.ts';
import { isUserData, netplanPathOf, targetOf } from './extracted-file.ts';
import { asRoot, besideUnits, filesOfRoot, isForNetworkd } from './find-files.ts';
import { inputsInForce } from './inputs-in-force.ts';
import { readStdin, STDIN_NAME, STDIN_PATH } from './stdin.ts';
import { isLooseSysctlFile, isSysctlPath } from './sysctl-files.ts';
import { type Tree, treeOfFolder } from './tree.ts';

/** One machine's configuration, as the user has it. Each file and input knows where it stands in the user's own files. */
export interface InputFiles extends Pick<Scenario, 'notes' | 'ignored' | 'networkdMask'> {
  files: Files;
  inputs: RenderInput[];
  /** The renderer that the inputs are for, and why we take it for that one unless the user named it. */
  renderer?: { name: string; because?: string | undefined } | undefined;
  /** Any other file that the machine is known to have, such as a key. */
  fileAt(path: string): ConfigFile | undefined;
}

/** The options of a run that bear on which renderer an input goes to. */
export interface RendererChoice extends Pick<RenderOptions, 'renderer' | 'rendererSource'> {
  with?: string | undefined;
}

/** What was named is readable, and configures no network. */
export class NoConfiguration extends InputError {}

const holdsNothing = (path: string) => new NoConfiguration(`${path} holds no .network, .netdev, .link or netplan file`);

/** Adds a folder that is no root, and returns the files in it whose names do not say what they hold. */
function addFlatFolder(path: string, tree: Tree, classifier: Classifier): string[] {
  const names = tree.namesIn('/') ?? [];
  const hasUnits = names.some(isForNetworkd);
  // In networkd's own folder, another program's file is one that nothing reads.
  const isOwn = hasUnits && resolve(path).endsWith('/systemd/network');
  const others = isOwn ? [] : besideUnits(tree, hasUnits);
  if (!hasUnits && others.length === 0) throw holdsNothing(path);
  const reader = new FileReader(path);
  // The top of a repository has .git, with any number of files.
  const visible = names.filter((name) => hasUnits && !(name.startsWith('.') && tree.namesIn(`/${name}`)));
  for (const [target, file] of visible.flatMap((name) => reader.tree(join(path, name), sandboxPath(name), 1)))
    if (!others.some(({ name }) => target === NETWORK_FOLDER + name)) classifier.files.set(target, file);
  const isSeed = others.some(({ name }) => isUserData(name));
  const placed = others.filter(
    ({ name = '' }) => isSeed || name.endsWith('.conf') || targetOf(name) || netplanPathOf(name),
  );
  if (placed.length > 0) classifier.addAll(placed, tree);
  return others.flatMap((each) => (placed.includes(each) || each.content === 'mask' ? [] : each.origin.file));
}

/** Adds what a path names, and returns the files in it whose names do not say what they hold. */
function addPath(path: string, classifier: Classifier): string[] {
  if (!lstatSync(path, { throwIfNoEntry: false })) throw new InputError(`${path}: no such file or folder`);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    const own = treeOfFolder(path);
    const tree = asRoot(own);
    const rooted = filesOfRoot(tree);
    if (rooted.length === 0) return addFlatFolder(path, own, classifier);
    classifier.addAll(rooted, tree);
    return [];
  }
  const name = `${basename(dirname(resolve(path)))}/${basename(path)}`;
  const target = targetOf(name);
  const read = (at: string) => new FileReader(dirname(path)).tree(path, at);
  if (target && !isSysctlPath(target)) for (const pair of read(target)) classifier.files.set(...pair);
  else if (/\.(network|netdev|link|conf)$/i.test(path)) {
    const files = read(name).map(([, file]) => ({ ...file, name, origin: { file: path, line: 1 } }));
    if (!target && !files.some(isLooseSysctlFile))
      throw new InputError(
        `networkd would not read ${path}: endings are in lower case, and a drop-in belongs in a folder named FILE.d`,
      );
    classifier.addAll(files);
  } else return [path];
  return [];
}

/** Reads what the user named, or gives the path of the scenario that it is. */
export function readInputFiles(paths: string[], choice: RendererChoice = {}): InputFiles | { scenarioFile: string } {
  const renderer = choice.with;
  const testsCloudInit = Boolean(choice.rendererSource?.['cloud-init'] ?? choice.renderer?.['cloud-init']);
  const classifier = new Classifier(renderer !== undefined);
  for (const path of paths) {
    for (const file of path === STDIN_PATH ? [STDIN_NAME] : addPath(path, classifier)) {
      const content = path === STDIN_PATH ? readStdin() : readBytes(file);
      if (content.length === 0 && file === path && paths.length === 1) throw new InputError(`${file} is empty`);
      const extracted = { name: file, content, origin: { file, line: 1 } };
      if (isArchive(content)) classifier.addAll(...readArchive(content, file));
      else if (isScenarioFile(file) || classifier.addText(extracted) === 'scenario') {
        if (path === STDIN_PATH) throw new InputError('a scenario cannot come from standard input; name its file');
        if (paths.length > 1) throw new InputError(`${file} is a scenario, and must be the only path`);
        return { scenarioFile: file };
      }
    }
  }
  const { files, notes, ignored } = classifier;
  const inputs = inputsInForce(classifier.inputs, files, notes);
  const [first] = inputs;
  if (!first && files.size === 0) {
    const why = [...ignored.map(({ place, text }) => `${placeText(place)}: ${text}`), ...notes].at(0);
    const Refusal = ignored.length > 0 ? InputError : NoConfiguration;
    throw why ? new Refusal(`${why}; there is nothing else to check`) : holdsNothing(paths.join(' '));
  }
  const [service] = ['/etc', '/run'].flatMap(
    (top) => classifier.fileAt(`${top}/systemd/system/systemd-networkd.service`) ?? [],
  );
  return {
    files,
    inputs: inputs.map(({ text, origin }) => ({ text, origin })),
    renderer: renderer ? { name: renderer } : first && rendererFor(first, testsCloudInit),
    notes,
    ignored,
    networkdMask: service && textOf(service) === '' ? service.origin : undefined,
    fileAt: (path) => classifier.fileAt(path),
  };
}
