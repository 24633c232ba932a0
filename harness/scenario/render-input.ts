import { Document, isMap, isScalar, isSeq, type Node, Pair, Scalar, visit, YAMLMap, YAMLSeq } from 'yaml';
import { at, InputError, type Place, placeText } from '../support/errors.ts';
import { type Path, YamlFile } from '../support/yaml/yaml-file.ts';
import { decode } from './encoding.ts';
import type { FileReader } from './files.ts';
import type { RenderInput } from './scenario.ts';

/** To YAML 1.1, which cloud-init reads, these are numbers in base 60. */
const BASE_60 = /^[1-9]\d*(:[0-5]?\d){5,7}$/;

const isBase60 = (node: unknown): boolean =>
  isScalar(node) && node.type === 'PLAIN' && BASE_60.test(String(node.value));

/** A copy with no aliases. Scalars keep their quotes or lack of them, so `yes` and `010` reach the renderer as written. */
function detach(source: YamlFile, original: unknown): Node {
  const node = source.resolve(original);
  if (isMap(node)) {
    const items = node.items.map(({ key, value }) => new Pair(detach(source, key), detach(source, value)));
    return Object.assign(new YAMLMap(), { items });
  }
  if (isSeq(node)) return Object.assign(new YAMLSeq(), { items: node.items.map((item) => detach(source, item)) });
  const { value, type } = isScalar(node) ? node : new Scalar('');
  return Object.assign(new Scalar(value === '' && type === 'PLAIN' ? 'null' : value), {
    type: isBase60(node) ? 'QUOTE_DOUBLE' : type,
  });
}

/** A renderer's input, with its lines numbered as in the file that it stands in. */
export const parseInput = (text: string, origin: Place): YamlFile =>
  new YamlFile(text, origin.file, { rendererInput: [[]], firstLine: origin.line });

/** The same, or undefined for a text that is no YAML, which is left for the renderer to refuse. */
export function tryInput(text: string, origin: Place): YamlFile | undefined {
  try {
    return parseInput(text, origin);
  } catch (error) {
    if (error instanceof InputError && !error.reason.includes(' limit of ')) return undefined;
    throw error;
  }
}

/** What is doubtful in an input. */
export function notesOnInput(source: YamlFile): string[] {
  const notes = [...source.warnings];
  visit(source.find([]).node ?? null, {
    Scalar(_key, node) {
      const where = isBase60(node) && placeText(source.placeAt(node.range?.[0]));
      if (where) notes.push(`${where}: cloud-init reads ${node.value} as a number; put it in quotes`);
    },
  });
  return notes;
}

export function readRenderInput(
  source: YamlFile,
  path: Path,
  spec: unknown,
  reader: FileReader,
  notes: string[],
): RenderInput {
  const origin = source.place(path);
  if (typeof spec === 'string') return { text: spec, origin: source.place(path, 0) };
  const { from, ...rest } = spec as Record<string, unknown>;
  if (typeof from === 'string' && Object.keys(rest).length === 0) {
    const file = reader.locate(from);
    const { text } = decode(
      at(origin, () => reader.read(file)),
      file,
    );
    const parsed = tryInput(text, { file, line: 1 });
    if (parsed) notes.push(...notesOnInput(parsed));
    return { text, origin: { file, line: 1 } };
  }
  const document = new Document(null, { schema: 'failsafe' });
  document.contents = detach(source, source.find(path).node);
  return { text: document.toString({ lineWidth: 0 }), origin, placeOf: (below) => source.place([...path, ...below]) };
}
