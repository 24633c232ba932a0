import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import { YamlFile } from '../scenario/document.ts';
import { decode, readBytes } from '../scenario/encoding.ts';
import { type ConfigFile, FileReader, type Files, NETWORK_FOLDER } from '../scenario/files.ts';
import { isScenarioFile } from '../scenario/find.ts';
import { quoteMacs } from '../scenario/render-input.ts';
import type { RenderInput } from '../scenario/scenario.ts';
import { unitTypeOf } from '../scenario/units.ts';
import type { Json } from '../state/grammar.ts';
import { networkConfigOf } from './assume.ts';

/** One machine's configuration, as the user has it. Each file and input knows where it stands in the user's own files. */
export interface Material {
  files: Files;
  inputs: RenderInput[];
  /** The renderer that the inputs are for, and why we take it for that one unless the user named it. */
  renderer?: { name: string; because?: string | undefined } | undefined;
  notes: string[];
}

const isYaml = (path: string) => /\.(ya?ml|cfg|json)$|^network-config/i.test(basename(path));

const UNDER_A_ROOT = ['etc', 'run', 'usr/lib', 'lib'].flatMap((top) =>
  ['network', 'networkd.conf', 'networkd.conf.d'].map((name) => `/${top}/systemd/${name}`),
);

/** networkd's files and a renderer's inputs in what a path names. */
function gather(path: string): { files: [string, ConfigFile][]; inputs: string[] } {
  if (!lstatSync(path, { throwIfNoEntry: false })) throw new InputError(`${path}: no such file or folder`);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const reader = new FileReader(isFolder ? path : dirname(path));
  const yamlIn = (folder: string) =>
    existsSync(folder)
      ? readdirSync(folder)
          .sort()
          .filter(isYaml)
          .map((name) => join(folder, name))
      : [];
  if (!isFolder) {
    const [name, parent] = [basename(path), basename(dirname(resolve(path)))];
    if (name === 'networkd.conf') return { files: reader.tree(path, `/etc/systemd/${name}`), inputs: [] };
    const target = [`${NETWORK_FOLDER}/${name}`, `${NETWORK_FOLDER}/${parent}/${name}`].find(unitTypeOf);
    if (!target && /\.(network|netdev|link|conf)$/i.test(name)) {
      throw new InputError(
        `networkd would not read ${path}: endings are in lower case, and a drop-in belongs in a folder named FILE.d`,
      );
    }
    return target ? { files: reader.tree(path, target), inputs: [] } : { files: [], inputs: [path] };
  }
  const rooted = UNDER_A_ROOT.filter((part) => existsSync(join(path, part))).flatMap((part) =>
    reader.tree(join(path, part), part),
  );
  const netplan = yamlIn(join(path, 'etc/netplan'));
  const isUnit = (name: string) => /\.(network|netdev|link)(\.d)?$/.test(name);
  const plain =
    rooted.length + netplan.length === 0 && readdirSync(path).some(isUnit) ? reader.tree(path, NETWORK_FOLDER) : [];
  const inputs =
    rooted.length + plain.length + netplan.length > 0 ? netplan : yamlIn(path).filter((file) => !isScenarioFile(file));
  if (rooted.length + plain.length + inputs.length === 0)
    throw new InputError(`${path} holds no .network, .netdev, .link or netplan file`);
  for (const input of inputs) reader.read(input);
  return { files: [...rooted, ...plain], inputs };
}

/** Both read version 2. Only cloud-init reads version 1, or does without the `network:` key. */
function rendererFor(file: string, text: string): [name: string, because: string] {
  const data = new YamlFile(text, file).data as Json | null;
  const config = networkConfigOf(text);
  if (!data?.network && !config.version)
    throw new InputError('this is no networkd file, cloud-init or netplan config, or scenario', { file, line: 1 });
  if (config.version === '1') return ['cloud-init', 'it is version 1'];
  if (!data?.network) return ['cloud-init', 'it has no "network:" key'];
  if (/^#cloud-config/.test(text) || /^network-config|\.cfg$/.test(basename(file)))
    return ['cloud-init', "it is named or headed as cloud-init's"];
  return ['netplan', 'it is version 2 under "network:"'];
}

const looksLikeScenario = (file: string, text: string) =>
  isScenarioFile(file) ||
  ['expect', 'files', 'render', 'steps'].some((key) => key in Object(new YamlFile(text, file).data));

/** Reads what the user named, or gives the path of the scenario that it is. */
export function readMaterial(paths: string[], renderer?: string): Material | { scenarioFile: string } {
  const found = paths.map(gather);
  const read = found.flatMap((each) => each.inputs).map((file) => ({ file, text: decode(readBytes(file), file).text }));
  const scenarioFile = read.find(({ file, text }) => looksLikeScenario(file, text))?.file;
  if (scenarioFile && paths.length > 1)
    throw new InputError(`${scenarioFile} is a scenario, and must be the only path`);
  if (scenarioFile) return { scenarioFile };
  const notes: string[] = [];
  const [name, because] = renderer ? [renderer] : read[0] ? rendererFor(read[0].file, read[0].text) : [];
  return {
    files: new Map(found.flatMap((each) => each.files)),
    inputs: read.map(({ file, text }) => ({ text: quoteMacs(text, file, notes), origin: { file, line: 1 } })),
    renderer: name ? { name, because } : undefined,
    notes,
  };
}
