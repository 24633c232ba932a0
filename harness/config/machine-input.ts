import { isUtf8 } from 'node:buffer';
import { stringify } from 'yaml';
import type { Json } from '../kernel/grammar.ts';
import { shortName } from '../kernel/networkd/paths.ts';
import { protectKeys } from '../scenario/file-access.ts';
import { type ConfigFile, FileReader, fileSchema } from '../scenario/files.ts';
import { loadCombination, parseScenario } from '../scenario/load.ts';
import { type Combination, combinationText, fill } from '../scenario/matrix.ts';
import { modeText, ownerText } from '../scenario/modes-and-owners.ts';
import type { Scenario, Step } from '../scenario/scenario.ts';
import { InputError, type Place } from '../support/errors.ts';
import { type Assumptions, assumptionsFor, serverPortsOfScenario } from './assume/assumptions.ts';
import { type LinkOverrides, overrideLinks } from './assume/link-overrides.ts';
import { type InputFiles, type RendererChoice, readInputFiles } from './read/input-files.ts';

/** What `show` and `shell` were pointed at, as a scenario. */
export interface MachineInput {
  scenario: Scenario;
  /** The same as data that names no other file, without expectations. */
  spec: Json;
  assumed: string[];
}

export interface InputOptions extends LinkOverrides, RendererChoice {
  /** Values of a scenario's matrix. */
  matrix?: Combination | undefined;
}

/** YAML text cannot hold every byte. */
export function inline({ content, mode, owner }: ConfigFile): string | Json {
  if (content === 'mask') return { mask: true };
  const permissions = {
    ...(mode !== undefined && { mode: modeText(mode) }),
    ...(owner && { owner: ownerText(owner) }),
  };
  if (!isUtf8(content)) return { base64: content.toString('base64'), ...permissions };
  return Object.keys(permissions).length > 0 ? { text: content.toString(), ...permissions } : content.toString();
}

export const inlineAll = (files: Iterable<[string, ConfigFile]>): Json =>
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
    Object.entries(data).map(([key, value]) => [
      key,
      key === 'files' ? expand(value) : key === 'apply' ? value : inlineNested(value, reader),
    ]),
  );
}

function fromScenario(file: string, options: InputOptions): MachineInput {
  const loaded = loadCombination(file, options.matrix);
  const { own = {}, all = [] } = loaded.matrix ?? {};
  const reader = FileReader.beside(file);
  if (loaded.matrix) reader.fill = (text, place) => fill(text, own, place);
  const { links, hosts, before, files, steps, backend, timeout } = inlineNested(
    { ...(loaded.source.data as Json), render: null },
    reader,
  ) as Json;
  const name = options.with ?? loaded.render?.with[0];
  const render = loaded.render && {
    with: name,
    image: loaded.render.image,
    input: loaded.render.inputs.map(({ text }) => text),
  };
  const doing = (steps as unknown[] | undefined)?.flatMap((step, index) => {
    const { kind, value } = loaded.steps[index] as Step;
    if (kind === 'apply') return { apply: { input: value.given.render?.inputs.map(({ text }) => text) } };
    return kind === 'expect' ? [] : step;
  });
  const spec = {
    name: loaded.name,
    backend,
    timeout,
    links: overrideLinks(links ?? 'eth0', options, serverPortsOfScenario(loaded)),
    hosts,
    files,
    render,
    before,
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
    assumed: [
      ...(chosen ? [`the renderer ${name}, the first of the scenario's (--with names another)`] : []),
      ...(all[1] ? [`${combinationText(own)}, the first of the matrix (--matrix names another)`] : []),
    ],
  };
}

function fromConfiguration(paths: string[], inputFiles: InputFiles, assumptions: Assumptions): MachineInput {
  const { files, inputs, links, laterEnds, ...around } = assumptions;
  const notes = [...inputFiles.notes, ...around.notes];
  const { name, because } = inputFiles.renderer ?? {};
  const texts = inputs.map(({ text }) => text);
  const render = texts.length > 0 ? { with: name, input: texts.length > 1 ? texts : texts[0] } : undefined;
  const steps = laterEnds[0] ? [{ link: Object.fromEntries(laterEnds.map((end) => [end, 'up'])) }] : undefined;
  const spec = { links, files: files.size > 0 ? inlineAll(files) : undefined, render, steps };
  const assumed = [
    ...(because ? [`the renderer ${name}, since ${because} (--with names another)`] : []),
    ...around.assumed,
  ];
  try {
    const parsed = parseScenario(stringify({ links, render, steps }), paths.join(' '), new FileReader('.'));
    const place = inputs[0]?.origin as Place;
    return {
      scenario: {
        ...parsed,
        render: parsed.render && { ...parsed.render, inputs, place },
        files: protectKeys(files),
        notes,
        laterEnds,
        ignored: inputFiles.ignored,
        networkdMask: inputFiles.networkdMask,
      },
      spec,
      assumed,
    };
  } catch (error) {
    // Its line would be in text that the user never saw.
    throw error instanceof InputError ? new InputError(error.reason) : error;
  }
}

const NOTHING: InputFiles = { files: new Map(), inputs: [], notes: [], fileAt: () => undefined };

/** A configuration on the machine that a scenario describes. */
function onMachineOf(host: MachineInput, own: MachineInput): MachineInput {
  const { nics, hosts, knownNics, source } = host.scenario;
  const isOther =
    JSON.stringify([own.spec.links, own.spec.hosts]) !== JSON.stringify([host.spec.links, host.spec.hosts]);
  return {
    scenario: { ...own.scenario, nics, hosts, knownNics },
    spec: { ...own.spec, links: host.spec.links, hosts: host.spec.hosts },
    assumed: isOther ? [`the links and hosts of ${source.file}`] : own.assumed,
  };
}

/** Reads the configurations that one machine has in turn. No paths stand for none. A scenario brings the machine with it. */
export function readMachineInputs(each: string[][], options: InputOptions): MachineInput[] {
  const all = each.map((paths) => (paths[0] === undefined ? NOTHING : readInputFiles(paths, options)));
  const plain = all.filter((one): one is InputFiles => !('scenarioFile' in one));
  const assumptions = plain[0] ? assumptionsFor(plain, options) : [];
  const inputs = all.map((one, index) =>
    'scenarioFile' in one
      ? fromScenario(one.scenarioFile, options)
      : fromConfiguration(each[index] ?? [], one, assumptions[plain.indexOf(one)] as Assumptions),
  );
  const host = inputs[all.findIndex((one) => 'scenarioFile' in one)];
  return host ? inputs.map((own) => onMachineOf(host, own)) : inputs;
}

export const readMachineInput = (paths: string[], options: InputOptions): MachineInput =>
  readMachineInputs([paths], options)[0] as MachineInput;
