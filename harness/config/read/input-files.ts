import { readBytes } from '../../scenario/encoding.ts';
import type { Files } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import type { RenderInput } from '../../scenario/scenario.ts';
import { InputError } from '../../support/errors.ts';
import { isArchive, readArchive } from './archive.ts';
import { Sorter } from './classify.ts';
import { rendererFor } from './detect-format.ts';
import { gather } from './find-files.ts';
import { readStdin, STDIN_NAME, STDIN_PATH } from './stdin.ts';

/** One machine's configuration, as the user has it. Each file and input knows where it stands in the user's own files. */
export interface Material {
  files: Files;
  inputs: RenderInput[];
  /** The renderer that the inputs are for, and why we take it for that one unless the user named it. */
  renderer?: { name: string; because?: string | undefined } | undefined;
  notes: string[];
}

/** Reads what the user named, or gives the path of the scenario that it is. */
export function readMaterial(paths: string[], renderer?: string): Material | { scenarioFile: string } {
  const sorter = new Sorter(renderer !== undefined);
  for (const path of paths) {
    const found = path === STDIN_PATH ? { files: [], inputs: [STDIN_NAME] } : gather(path);
    for (const [target, file] of found.files) sorter.files.set(target, file);
    for (const file of found.inputs) {
      const content = path === STDIN_PATH ? readStdin() : readBytes(file);
      const piece = { name: file, content, origin: { file, line: 1 } };
      if (isArchive(content)) sorter.addAll(readArchive(content, file));
      else if (isScenarioFile(file) || sorter.addText(piece) === 'scenario') {
        if (path === STDIN_PATH) throw new InputError('a scenario cannot come from standard input; name its file');
        if (paths.length > 1) throw new InputError(`${file} is a scenario, and must be the only path`);
        return { scenarioFile: file };
      }
    }
  }
  const { files, inputs, notes } = sorter;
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
