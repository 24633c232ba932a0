import { lstatSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { NETWORK_FOLDER } from '../../kernel/networkd/paths.ts';
import { readBytes } from '../../scenario/encoding.ts';
import { type ConfigFile, FileReader, type Files, textOf } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import type { RenderInput, Scenario } from '../../scenario/scenario.ts';
import { InputError, placeText } from '../../support/errors.ts';
import { isArchive, readArchive } from './archive.ts';
import { Classifier } from './classify.ts';
import { rendererFor } from './detect-format.ts';
import { isUserData, targetOf } from './extracted-file.ts';
import { chooseAmong, filesOfRoot, isForNetworkd } from './find-files.ts';
import { inputsInForce } from './inputs-in-force.ts';
import { readStdin, STDIN_NAME, STDIN_PATH } from './stdin.ts';
import { filesAt, treeOfFolder } from './tree.ts';

/** One machine's configuration, as the user has it. Each file and input knows where it stands in the user's own files. */
export interface InputFiles extends Pick<Scenario, 'notes' | 'ignored' | 'networkdMask'> {
  files: Files;
  inputs: RenderInput[];
  /** The renderer that the inputs are for, and why we take it for that one unless the user named it. */
  renderer?: { name: string; because?: string | undefined } | undefined;
  /** Any other file that the machine is known to have, such as a key. */
  fileAt(path: string): ConfigFile | undefined;
}

const holdsNothing = (path: string) => new InputError(`${path} holds no .network, .netdev, .link or netplan file`);

/** Adds what a path names, and returns the files in it whose names do not say what they hold. */
function addPath(path: string, classifier: Classifier): string[] {
  if (!lstatSync(path, { throwIfNoEntry: false })) throw new InputError(`${path}: no such file or folder`);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const tree = isFolder ? treeOfFolder(path) : undefined;
  const [rooted, names] = [tree ? filesOfRoot(tree) : [], tree?.namesIn('/') ?? []];
  const target = tree
    ? !rooted[0] && names.some(isForNetworkd) && NETWORK_FOLDER
    : targetOf(`${basename(dirname(resolve(path)))}/${basename(path)}`);
  if (target)
    for (const pair of new FileReader(tree ? path : dirname(path)).tree(path, target)) classifier.files.set(...pair);
  else if (!tree && /\.(network|netdev|link|conf)$/i.test(path))
    throw new InputError(
      `networkd would not read ${path}: endings are in lower case, and a drop-in belongs in a folder named FILE.d`,
    );
  if (target || !tree) return target ? [] : [path];
  const chosen = rooted[0] ? rooted : chooseAmong(names).flatMap((name) => filesAt(tree, `/${name}`));
  if (chosen.length === 0) throw holdsNothing(path);
  const isFound = rooted[0] || chosen.some(({ name }) => isUserData(name));
  if (isFound) classifier.addAll(chosen, tree);
  return isFound ? [] : chosen.flatMap(({ content, origin }) => (content === 'mask' ? [] : origin.file));
}

/** Reads what the user named, or gives the path of the scenario that it is. */
export function readInputFiles(paths: string[], renderer?: string): InputFiles | { scenarioFile: string } {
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
    throw why ? new InputError(`${why}; there is nothing else to check`) : holdsNothing(paths.join(' '));
  }
  const [service] = ['/etc', '/run'].flatMap(
    (top) => classifier.fileAt(`${top}/systemd/system/systemd-networkd.service`) ?? [],
  );
  return {
    files,
    inputs: inputs.map(({ text, origin }) => ({ text, origin })),
    renderer: renderer ? { name: renderer } : first && rendererFor(first),
    notes,
    ignored,
    networkdMask: service && textOf(service) === '' ? service.origin : undefined,
    fileAt: (path) => classifier.fileAt(path),
  };
}
