import { isUtf8 } from 'node:buffer';
import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../errors.ts';
import { protectKeys } from '../scenario/access.ts';
import { YamlFile } from '../scenario/document.ts';
import { decode, readBytes } from '../scenario/encoding.ts';
import { type ConfigFile, FileReader, type Files, fileSchema, NETWORK_FOLDER, shortName } from '../scenario/files.ts';
import { isScenarioFile } from '../scenario/find.ts';
import { loadScenario, parseScenario } from '../scenario/load.ts';
import { modeText, ownerText } from '../scenario/permissions.ts';
import { quoteMacs } from '../scenario/render-input.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { unitTypeOf } from '../scenario/units.ts';
import type { Json } from '../state/grammar.ts';
import { networkConfigOf, nicsOfFiles, nicsOfInputs } from './assume.ts';
import { type LinkOverrides, overrideLinks } from './overrides.ts';

/** What `show` and `shell` were pointed at, as a scenario. */
export interface Subject {
  scenario: Scenario;
  /** The same as data that names no other file, without expectations. */
  spec: Json;
  assumed: string[];
}

export interface SubjectOptions extends LinkOverrides {
  with?: string | undefined;
}

/** YAML text cannot hold every byte. */
function inline({ content, mode, owner }: ConfigFile): string | Json {
  if (content === 'mask') return { mask: true };
  const permissions = {
    ...(mode !== undefined && { mode: modeText(mode) }),
    ...(owner && { owner: ownerText(owner) }),
  };
  if (!isUtf8(content)) return { base64: content.toString('base64'), ...permissions };
  return Object.keys(permissions).length > 0 ? { text: content.toString(), ...permissions } : content.toString();
}

const inlineAll = (files: Iterable<[string, ConfigFile]>) =>
  Object.fromEntries([...files].map(([path, file]) => [shortName(path), inline(file)]));

/** Replaces each `from:` below any `files` key with what it names. */
function inlineNested(data: unknown, reader: FileReader): unknown {
  if (Array.isArray(data)) return data.map((item) => inlineNested(item, reader));
  if (!data || typeof data !== 'object') return data;
  const expand = (files: Json) =>
    Object.assign(
      {},
      ...Object.entries(files).map(([name, spec]) =>
        spec === null ? { [name]: null } : inlineAll(reader.expand(name, fileSchema.parse(spec), undefined)),
      ),
    );
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, key === 'files' ? expand(value) : inlineNested(value, reader)]),
  );
}

function fromScenario(file: string, options: SubjectOptions): Subject {
  const loaded = loadScenario(file);
  const { links, files, steps, backend, timeout } = inlineNested(
    { ...(loaded.source.data as Json), render: null },
    FileReader.beside(file),
  ) as Json;
  const name = options.with ?? loaded.render?.with[0];
  const render = loaded.render && {
    with: name,
    image: loaded.render.image,
    input: loaded.render.inputs.map(({ text }) => text),
  };
  const doing = (steps as unknown[] | undefined)?.filter((_, index) => loaded.steps[index]?.kind !== 'expect');
  const spec = {
    name: loaded.name,
    backend,
    timeout,
    links: overrideLinks(links ?? 'eth0', options),
    files,
    render,
    steps: doing,
  };
  const overridden = spec.links === links ? loaded : parseScenario(stringify({ links: spec.links }), file);
  const scenario = {
    ...loaded,
    nics: overridden.nics,
    render: loaded.render && name ? { ...loaded.render, with: [name] } : undefined,
  };
  const chosen = !options.with && (loaded.render?.with.length ?? 0) > 1;
  return {
    scenario,
    spec,
    assumed: chosen ? [`the renderer ${name}, the first of the scenario's (--with names another)`] : [],
  };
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

export function readSubject(paths: string[], options: SubjectOptions): Subject {
  const found = paths.map(gather);
  const files: Files = new Map(found.flatMap((each) => each.files));
  const notes: string[] = [];
  const inputs = found
    .flatMap((each) => each.inputs)
    .map((file) => ({ file, text: decode(readBytes(file), file).text }));
  const scenarioFile = inputs.find(({ file, text }) => looksLikeScenario(file, text))?.file;
  if (scenarioFile && paths.length > 1)
    throw new InputError(`${scenarioFile} is a scenario, and must be the only path`);
  if (scenarioFile) return fromScenario(scenarioFile, options);

  const texts = inputs.map(({ file, text }) => quoteMacs(text, file, notes));
  const [name, because] = options.with ? [options.with] : inputs[0] ? rendererFor(inputs[0].file, inputs[0].text) : [];
  const nics = options.link?.length ? [] : texts.length > 0 ? nicsOfInputs(texts) : nicsOfFiles(files);
  const links = overrideLinks(
    Object.fromEntries(nics.map((nic) => [nic.name, nic.mac ? { mac: nic.mac } : null])),
    options,
  );
  const render = texts.length > 0 ? { with: name, input: texts.length > 1 ? texts : texts[0] } : undefined;
  const spec = { links, files: files.size > 0 ? inlineAll(files) : undefined, render };
  const assumed = [
    ...(because ? [`the renderer ${name}, since ${because} (--with names another)`] : []),
    ...nics.map((nic) => `a NIC ${nic.name}${nic.mac ? ` with MAC ${nic.mac}` : ''}, from ${nic.because}`),
  ];
  try {
    return {
      scenario: {
        ...parseScenario(stringify({ links, render }), paths.join(' '), new FileReader('.')),
        files: protectKeys(files),
        notes,
      },
      spec,
      assumed,
    };
  } catch (error) {
    // Its line would be in text that the user never saw.
    throw error instanceof InputError ? new InputError(error.reason) : error;
  }
}
