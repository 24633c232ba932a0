import { readBytes } from '../../scenario/encoding.ts';
import type { Files } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import type { RenderInput } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { isArchive, readArchive } from './archive.ts';
import { Classifier } from './classify.ts';
import { rendererFor } from './detect-format.ts';
import { findConfigFiles } from './find-files.ts';
import { readStdin, STDIN_NAME, STDIN_PATH } from './stdin.ts';

/** One machine's configuration, as the user has it. Each file and input knows where it stands in the user's own files. */
export interface InputFiles {
  files: Files;
  inputs: RenderInput[];
  /** The renderer that the inputs are for, and why we take it for that one unless the user named it. */
  renderer?: { name: string; because?: string | undefined } | undefined;
  notes: string[];
}

/** Reads what the user named, or gives the path of the scenario that it is. */
export function readInputFiles(paths: string[], renderer?: string): InputFiles | { scenarioFile: string } {
  const classifier = new Classifier(renderer !== undefined);
  for (const path of paths) {
    const found = path === STDIN_PATH ? { files: [], inputs: [STDIN_NAME] } : findConfigFiles(path);
    for (const [target, file] of found.files) classifier.files.set(target, file);
    for (const file of found.inputs) {
      const content = path === STDIN_PATH ? readStdin() : readBytes(file);
      const extracted = { name: file, content, origin: { file, line: 1 } };
      if (isArchive(content)) classifier.addAll(readArchive(content, file));
      else if (isScenarioFile(file) || classifier.addText(extracted) === 'scenario') {
        if (path === STDIN_PATH) throw new InputError('a scenario cannot come from standard input; name its file');
        if (paths.length > 1) throw new InputError(`${file} is a scenario, and must be the only path`);
        return { scenarioFile: file };
      }
    }
  }
  const { files, inputs, notes } = classifier;
  const [first] = inputs;
  if (!first && files.size === 0)
    throw new InputError(`${paths.join(' ')} holds no .network, .netdev, .link or netplan file`);
  return {
    files,
    inputs: inputs.map(({ text, origin }) => ({ text, origin })),
    renderer: renderer ? { name: renderer } : first && rendererFor(first.name, first.text, first.origin),
    notes,
  };
}
