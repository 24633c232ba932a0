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

const linesBefore = ({ line }: Place) => '\n'.repeat(line - 1);

/** A renderer's input, with its lines numbered as in the file that it stands in. */
export const parseInput = (text: string, origin: Place): YamlFile =>
  new YamlFile(linesBefore(origin) + text, origin.file, { rendererInput: [] });

/** Notes what is doubtful in an input, and quotes MACs of digits alone. A file that we cannot parse is left for the renderer to refuse. */
export function reviewInput(input: string, origin: Place, notes: string[]): string {
  const [text, file] = [linesBefore(origin) + input, origin.file];
  const ranges: number[][] = [];
  try {
    const source = parseInput(input, origin);
    for (const warning of source.warnings) notes.push(warning);
    visit(source.find([]).node, {
      Scalar: (_key, node) => void (isBase60(node) && ranges.unshift(node.range ?? [])),
    });
  } catch (error) {
    if (error instanceof InputError && error.reason.includes(' limit of ')) throw error;
  }
  return ranges
    .reduce((result, [start = 0, end = 0]) => {
      const [value, line] = [text.slice(start, end), text.slice(0, start).split('\n').length];
      notes.push(
        `${placeText({ file, line })}: ${value} was quoted for you; on a real machine cloud-init reads it as a number`,
      );
      return `${result.slice(0, start)}"${value}"${result.slice(end)}`;
    }, text)
    .slice(origin.line - 1);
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
    return { text: reviewInput(text, { file, line: 1 }, notes), origin: { file, line: 1 } };
  }
  const document = new Document(null, { schema: 'failsafe' });
  document.contents = detach(source, source.find(path).node);
  return { text: document.toString({ lineWidth: 0 }), origin, placeOf: (below) => source.place([...path, ...below]) };
}
