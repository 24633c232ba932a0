import { basename } from 'node:path';
import { isScalar, stringify } from 'yaml';
import { at, InputError } from '../support/errors.ts';
import { LIMITS } from '../support/limits.ts';
import { validate } from '../support/yaml/validate.ts';
import { ANY, type Path, YamlFile } from '../support/yaml/yaml-file.ts';
import { checkConsistency } from './consistency.ts';
import { decode, readBytes } from './encoding.ts';
import { readChecks } from './expect/registry.ts';
import { protectKeys, withKeysProtected } from './file-access.ts';
import { changeFiles, type FileChanges, FileReader, type FileSpec, type Files } from './files.ts';
import { isConfigurationName, isScenarioFile, notAScenario } from './find.ts';
import { hasCloudConfigHeader, isConfigurationData } from './formats.ts';
import { type Combination, fill, Matrix, nameWith } from './matrix.ts';
import type { PeerSpec } from './peer-schema.ts';
import { readRenderInput, tryInput } from './render-input.ts';
import type { Actions, Host, KnownNics, Nic, Peer, Render, RenderInput, Scenario, Step } from './scenario.ts';
import { type LinksData, type ScenarioData, type StepData, type StepSpec, scenarioSchema } from './schema.ts';
import { linesOf } from './systemd/lines.ts';

const INPUTS = [
  ['render', 'input'],
  ['steps', ANY, 'apply', 'input'],
];

const DEFAULT_TIMEOUT_MS = 30_000;

export const defaultMac = (number: number, far = false): string =>
  `02:00:00:00:${far ? '01' : '00'}:${(number + 1).toString(16).padStart(2, '0')}`;

/** Turns checked data into a scenario, reading the files that it names. */
class Loader {
  readonly notes: string[] = [];

  constructor(
    readonly source: YamlFile,
    readonly reader: FileReader,
    readonly knownNics: KnownNics = { count: 0, hosts: 0, macs: new Map(), aliases: new Map() },
  ) {}

  changes(specs: Record<string, FileSpec | null>, path: Path): FileChanges {
    const changes: FileChanges = new Map();
    for (const [name, spec] of Object.entries(specs)) {
      const textPath = typeof spec === 'string' ? [...path, name] : [...path, name, 'text'];
      const { node } = this.source.find(textPath);
      const origin = isScalar(node) && node.type === 'BLOCK_LITERAL' ? this.source.place(textPath, 0) : undefined;
      at(this.source.place([...path, name]), () => {
        for (const [target, file] of this.reader.expand(name, spec ?? '', origin)) {
          if (changes.has(target)) throw new InputError(`${target} is given twice`);
          if (file.owner) file.owner = { ...file.owner, place: this.source.place([...path, name, 'owner']) };
          changes.set(target, spec === null ? null : file);
        }
      });
    }
    return protectKeys(changes);
  }

  files(specs: Record<string, FileSpec>, path: Path): Files {
    return changeFiles(new Map(), this.changes(specs, path));
  }

  peer(spec: PeerSpec, path: Path): Peer {
    return { ...spec, files: spec.files && this.files(spec.files, [...path, 'files']) };
  }

  nics(data: LinksData, path: Path): Nic[] {
    const named =
      typeof data === 'string' || Array.isArray(data)
        ? [data].flat().map((name) => [name, null] as const)
        : Object.entries(data);
    this.#makeRoom(named.length, path);
    return named.map(([name, spec]) => {
      const { macs, aliases } = this.knownNics;
      const number = this.knownNics.count++;
      const peer = spec?.peer && this.peer(spec.peer, [...path, name, 'peer']);
      const mac = spec?.mac ?? macs.get(name) ?? defaultMac(number);
      macs.set(name, mac);
      aliases.delete(name);
      const { carrier = true, wire, nic: kind, altnames, driver } = spec ?? {};
      return { name, number, mac, carrier, peer, wire, kind, ...(altnames && { altnames }), ...(driver && { driver }) };
    });
  }

  #makeRoom(more: number, path: Path): void {
    if (this.knownNics.count + this.knownNics.hosts + more > LIMITS.links)
      throw new InputError(`over the limit of ${LIMITS.links} links and hosts`, this.source.place(path));
  }

  hosts(data: ScenarioData['hosts'] = {}): Host[] {
    this.#makeRoom(Object.keys(data).length, ['hosts']);
    return Object.entries(data).map(([name, { wires, ...spec }]) => {
      const number = LIMITS.links - ++this.knownNics.hosts;
      return { name, number, wires, peer: this.peer(spec, ['hosts', name]) };
    });
  }

  /** A cable and its peer keep the name that their link had at first. */
  #first(name: string): string {
    return this.knownNics.aliases.get(name) ?? name;
  }

  #byFirstName<T>(byLink: Record<string, T>): Record<string, T> {
    return Object.fromEntries(Object.entries(byLink).map(([name, value]) => [this.#first(name), value]));
  }

  #inputs(data: unknown, path: Path): RenderInput[] {
    const read = (spec: unknown, ...index: number[]) =>
      readRenderInput(this.source, [...path, 'input', ...index], spec, this.reader, this.notes);
    return Array.isArray(data) ? data.map((spec, index) => read(spec, index)) : [read(data)];
  }

  render(data: NonNullable<ScenarioData['render']>): Render {
    const inputs = this.#inputs(data.input, ['render']);
    return { with: data.with, inputs, image: data.image, place: this.source.place(['render', 'with']) };
  }

  step(data: StepData, path: Path, render?: Render): Step {
    const place = this.source.place(path);
    if (typeof data === 'string') return { kind: data, value: true, place };
    const kind = Object.keys(data)[0] as keyof typeof data;
    const inside = [...path, kind];
    if (data.files) return { kind: 'files', value: this.changes(data.files, inside), place };
    if (data.apply) {
      if (!render) throw new InputError('"apply" needs a renderer; name one under "render"', place);
      const given = { render: { ...render, inputs: this.#inputs(data.apply.input, inside), place } };
      return { kind: 'apply', value: { given, files: new Map() }, place };
    }
    if (data.expect) {
      const checks = readChecks(data.expect, this.source, inside);
      return {
        kind: 'expect',
        value: checks.map((each) => ({ ...each, peer: each.peer && this.#first(each.peer) })),
        place,
      };
    }
    if (data.carrier) return { kind: 'carrier', value: this.#byFirstName(data.carrier), place };
    if (data['remove-link'])
      return { kind: 'remove-link', value: data['remove-link'].map((name) => this.#first(name)), place };
    for (const [old, name] of Object.entries(data.rename ?? {})) this.knownNics.aliases.set(name, this.#first(old));
    if (data['add-link']) return { kind: 'add-link', value: this.nics(data['add-link'], inside), place };
    if (!data.peer) return { kind, value: data[kind] as Actions[typeof kind], place } as Step;
    const peers = Object.entries(data.peer).map(([name, spec]) => [name, spec && this.peer(spec, [...inside, name])]);
    return { kind: 'peer', value: this.#byFirstName(Object.fromEntries(peers)), place };
  }
}

function completed(scenario: Scenario): Scenario {
  checkConsistency(scenario);
  return withKeysProtected(scenario);
}

/** The file with the first of the `chosen` combinations filled in, if it has a matrix. */
function filledIn(written: YamlFile, reader: FileReader, chosen?: Combination): Pick<Scenario, 'source' | 'matrix'> {
  const matrix = Matrix.of(written);
  if (!matrix && chosen) throw new InputError(`--matrix is for a scenario with a matrix, and ${written.file} has none`);
  if (!matrix) return { source: written };
  const all = at(written.place(['matrix']), () => matrix.combinations(chosen));
  const [own = {}] = all;
  reader.fill = (text, place) => fill(text, own, place);
  const source = new YamlFile(written.text, written.file, {
    rendererInput: INPUTS,
    edit: (node, place, top) => (top === 'matrix' ? undefined : matrix.fillScalar(node, own, place)),
  });
  return { source, matrix: { own, all } };
}

/** Reads a scenario from text. `file` names it in messages, and `from:` is relative to it. */
export function parseScenario(
  text: string,
  file: string,
  reader = FileReader.beside(file),
  chosen?: Combination,
): Scenario {
  const written = new YamlFile(text, file, { rendererInput: INPUTS });
  if (written.data === null) throw new InputError('this file is empty', { file, line: 1 });
  if (!isScenarioFile(file) && isConfigurationData(written.data)) throw notAScenario(file);
  const { source, matrix } = filledIn(written, reader, chosen);
  const data = validate(scenarioSchema, source);
  const name = data.name ?? basename(file).replace(/(\.scenario)?\.ya?ml$/i, '');
  const loader = new Loader(source, reader);
  const render = data.render && loader.render(data.render);
  const scenario: Scenario = {
    source,
    name: matrix ? nameWith(name, String(Object(written.data).name), matrix.own) : name,
    matrix,
    description: data.description,
    report: data.source,
    systemd: data.systemd,
    backend: data.backend,
    nics: loader.nics(data.links ?? 'eth0', ['links']),
    hosts: loader.hosts(data.hosts),
    knownNics: loader.knownNics,
    before: (data.before ?? []).map((step, index) => loader.step(step, ['before', index], render)),
    files: loader.files(data.files ?? {}, ['files']),
    render,
    checks: data.expect ? readChecks(data.expect, source, ['expect']) : [],
    steps: (data.steps ?? []).map((step, index) => loader.step(step, ['steps', index], render)),
    knownFailures: (data['known-failure'] ?? []).map((known, index) => ({
      ...known,
      place: source.place(['known-failure', index]),
    })),
    timeoutMs: data.timeout ?? DEFAULT_TIMEOUT_MS,
    notes: [...source.warnings, ...loader.notes],
  };
  return completed(scenario);
}

/** The scenario as it would be read if it ended with one more step. The one that is given stays as it is. */
export function withStep(scenario: Scenario, spec: StepSpec): Scenario {
  const source = new YamlFile(stringify({ steps: [spec] }), scenario.source.file);
  const loader = new Loader(source, FileReader.beside(source.file), structuredClone(scenario.knownNics));
  const added = (validate(scenarioSchema, source).steps ?? []).map((step) =>
    loader.step(step, ['steps', 0], scenario.render),
  );
  return completed({ ...scenario, knownNics: loader.knownNics, steps: [...scenario.steps, ...added] });
}

/** Of a scenario with a matrix, this gives the first of the `chosen` combinations. */
export function loadCombination(file: string, chosen: Combination | undefined): Scenario {
  if (isConfigurationName(file)) throw notAScenario(file);
  const { text } = decode(readBytes(file), file);
  const isUnit = () => linesOf(text).find((line) => line.text)?.heading !== undefined;
  if (
    !isScenarioFile(file) &&
    (hasCloudConfigHeader(text) || isUnit() || isConfigurationData(tryInput(text, { file, line: 1 })?.data))
  )
    throw notAScenario(file);
  return parseScenario(text, file, undefined, chosen);
}

export const loadScenario = (file: string): Scenario => loadCombination(file, undefined);

/** A scenario for each combination of a file's matrix, or else the one that it is. */
export function loadScenarios(file: string): Scenario[] {
  const first = loadScenario(file);
  return [
    first,
    ...(first.matrix?.all.slice(1) ?? []).map((own) => parseScenario(first.source.text, file, undefined, own)),
  ];
}
