import {
  type Alias,
  Composer,
  CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  Parser,
  type Scalar,
  visit,
} from 'yaml';
import { InputError, type Place, placeText } from '../errors.ts';
import { LIMITS } from '../limits.ts';

export type Path = readonly PropertyKey[];

/** An unquoted number stays text unless it would print the same again, so `010` and `0.10` lose nothing. */
function scalarValue({ value, type }: Scalar): unknown {
  const text = String(value ?? '');
  if (type !== 'PLAIN') return text;
  if (/^(~|null|Null|NULL|)$/.test(text)) return null;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return /^-?\d/.test(text) && String(Number(text)) === text ? Number(text) : text;
}

const HINTS: [RegExp, string][] = [
  [/:\s+>=?\s*\d/, 'a range that starts with ">" needs quotes'],
  [/\u00a0/, 'this line has a no-break space; type a plain one'],
  [/^\s*\/\//, 'neither JSON nor YAML has comments that start with "//"'],
  [/^ *\t/, 'indent with spaces, not tabs'],
];

/** In a path of `rendererInput`, it stands for any key. */
export const ANY = Symbol('any');

export interface YamlOptions {
  /** Where a renderer's input stands, `[[]]` for the whole file. What a renderer may accept there is not refused. */
  rendererInput?: Path[];
  /** The number of its first line, where it is a part of a longer file. */
  firstLine?: number;
  /** May change each scalar before it is read. `top` is the key of the document that it stands under. */
  edit?(node: Scalar, place: Place, top: unknown): void;
}

/** A YAML file that knows the line of each of its values. */
export class YamlFile {
  readonly data: unknown;
  readonly document: Document | undefined;
  /** What is doubtful in a renderer's input, each with its file and line. */
  readonly warnings = new Set<string>();
  readonly #rendererInput: Path[];
  readonly #linesBefore: number;
  readonly #root: Node | null;
  readonly #lines = new LineCounter();
  readonly #targets = new Map<Alias, Node | undefined>();
  #values = 0;

  constructor(
    readonly text: string,
    readonly file: string,
    { rendererInput = [], firstLine = 1, edit }: YamlOptions = {},
  ) {
    this.#linesBefore = firstLine - 1;
    this.#rendererInput = rendererInput;
    const isForeign = rendererInput[0]?.length === 0;
    const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });
    const [document, ...others] = composer.compose(this.#tokens(), true, text.length);
    const problem =
      document?.errors[0] ?? document?.warnings.find(({ code }) => !isForeign && code === 'TAG_RESOLVE_FAILED');
    if (problem) {
      const { line } = this.placeAt(problem.pos[0]);
      const hint = HINTS.find(([sign]) => sign.test(text.split('\n')[line - firstLine] ?? ''))?.[1];
      const reason = problem.code === 'TAG_RESOLVE_FAILED' ? 'text that starts with "!" needs quotes' : problem.message;
      throw new InputError(`not valid YAML: ${hint ?? reason}`, { file, line });
    }
    const second = others.find((other) => !isScalar(other.contents) || other.contents.value);
    if (second && isForeign)
      this.#warn('a second YAML document starts here, which a renderer may ignore or refuse', second.range[0]);
    else if (second)
      throw new InputError('a file holds one YAML document, and a second starts here', this.placeAt(second.range[0]));
    this.document = document;
    this.#root = document?.contents ?? null;
    if (document) this.#findAnchors(document);
    if (document && edit)
      visit(document, {
        Scalar: (_key, node, [, , pair]) => edit(node, this.placeAt(node.range?.[0]), isPair(pair) && String(pair.key)),
      });
    this.data = this.#convert(this.#root, []);
  }

  /** Watches the parser's depth as it goes: deep nesting must be refused before anything recurses into it. */
  *#tokens(): Generator<CST.Token> {
    const parser = new Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    let scalars = 0;
    for (const lexeme of new Lexer().lex(this.text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > LIMITS.nesting + 2)
        this.#refuse(`nesting is over the limit of ${LIMITS.nesting}`, parser.offset);
      if (lexeme === CST.SCALAR && ++scalars > LIMITS.values)
        this.#refuse(`over the limit of ${LIMITS.values} values`, parser.offset);
    }
    yield* parser.end();
  }

  #findAnchors(document: Document): void {
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_key, node) => {
        if (isAlias(node)) this.#targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
        if (this.#targets.size > LIMITS.aliases)
          this.#refuse(`over the limit of ${LIMITS.aliases} aliases`, node.range?.[0]);
      },
    });
  }

  placeAt(offset = 0): Place {
    return { file: this.file, line: this.#linesBefore + Math.max(1, this.#lines.linePos(offset).line) };
  }

  #refuse(reason: string, offset: number | undefined): never {
    throw new InputError(reason, this.placeAt(offset));
  }

  #warn(reason: string, offset: number | undefined): void {
    this.warnings.add(`${placeText(this.placeAt(offset))}: ${reason}`);
  }

  /** What an alias stands for, or the node itself. */
  resolve(node: unknown): Node | null {
    if (!isAlias(node)) return isNode(node) ? node : null;
    return (
      this.#targets.get(node) ??
      this.#refuse(`*${node.source} has no anchor before it; text that starts with "*" needs quotes`, node.range?.[0])
    );
  }

  #convert(source: unknown, path: Path): unknown {
    const node = this.resolve(source);
    const offset = isNode(source) ? source.range?.[0] : 0;
    if (path.length > LIMITS.nesting) this.#refuse(`nesting is over the limit of ${LIMITS.nesting}`, offset);
    // A long text counts for more, so that aliases cannot multiply it either.
    this.#values += 1 + (isScalar(node) ? String(node.value).length >> 8 : 0);
    if (this.#values > LIMITS.values) this.#refuse(`aliases expand past the limit of ${LIMITS.values} values`, offset);
    if (isScalar(node)) return scalarValue(node);
    if (isSeq(node)) return node.items.map((item, index) => this.#listItem(item, [...path, index]));
    if (!isMap(node)) return null;
    if (node.items.length > LIMITS.keys) this.#refuse(`a mapping is over the limit of ${LIMITS.keys} keys`, offset);
    const own = new Map<string, unknown>();
    const merged: object[] = [];
    for (const pair of node.items) {
      const key = this.resolve(pair.key);
      const start = key?.range?.[0] ?? offset;
      if (!isScalar(key) || key.value === '__proto__') this.#refuse('this cannot be a key', start);
      const [name, value] = [String(key.value), this.#convert(pair.value, [...path, String(key.value)])];
      if (own.has(name)) {
        const reason = `the key "${name}" is given twice`;
        const isBelow = (top: Path) => top.every((step, index) => step === ANY || path[index] === step);
        if (!this.#rendererInput.some(isBelow)) this.#refuse(reason, start);
        this.#warn(`${reason}; the renderer accepts that, but the later value can replace the earlier`, start);
      }
      if (name === '<<') merged.unshift(...[value as object].flat().reverse());
      else own.set(name, value);
    }
    return Object.assign({}, ...merged, Object.fromEntries(own));
  }

  /** YAML takes an unquoted `- 2001:db8::` for a key with no value. It is meant as an address. */
  #listItem(item: unknown, path: Path): unknown {
    const value = this.#convert(item, path);
    const [first, second] = isMap(item) ? Object.entries(value as object) : [];
    return first && !second && first[1] === null && first[0].endsWith(':') ? `${first[0]}:` : value;
  }

  /** The node at `path`, and where the nearest thing on the way to it starts. */
  find(path: Path): { node: Node | null; offset: number } {
    let node = this.#root;
    let offset = node?.range?.[0] ?? 0;
    for (const step of path) {
      const pair = isMap(node)
        ? node.items.filter(({ key }) => isScalar(key) && key.value === String(step)).at(-1)
        : undefined;
      const child = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const marker = pair?.key ?? child;
      if (!isNode(marker)) return { node: null, offset };
      offset = marker.range?.[0] ?? offset;
      node = this.resolve(child);
    }
    return { node, offset };
  }

  /** The line of the value at `path`, or of the line at `row` within it if it is a block of text. */
  place(path: Path, row?: number): Place {
    const { node, offset } = this.find(path);
    if (row === undefined || !isScalar(node) || node.type !== 'BLOCK_LITERAL') return this.placeAt(offset);
    return { file: this.file, line: this.placeAt(node.range?.[0]).line + 1 + row };
  }
}
