import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { RenderInput } from '../../../scenario/scenario.ts';
import { InputError } from '../../../support/errors.ts';
import { LIMITS } from '../../../support/limits.ts';
import type { Path } from '../../../support/yaml/yaml-file.ts';
import { Value } from './value.ts';

function replace(earlier: Value, later: Value): Value {
  earlier.skip('a later value takes its place');
  later.replaced.push(earlier);
  return later;
}

/** netplan's rule: mappings are merged, lists are joined, and of scalars the last stands. */
export function merge(earlier: Value, later: Value): Value {
  if (earlier.scalar !== undefined || later.scalar !== undefined) return replace(earlier, later);
  earlier.items.push(...later.items);
  earlier.replaced.push(...later.replaced);
  for (const [key, value] of later.keys) {
    const known = earlier.keys.get(key);
    earlier.keys.set(key, known ? merge(known, value) : value);
  }
  return earlier;
}

const NAMES_A_ROUTE = /^(to|via|network|destination|gateway)$/;

const labelOf = (path: Path) =>
  path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .replace(/^\.(network\.)?/, '');

/** Reads YAML or JSON as leniently as a renderer does. A key that is given twice is merged, or else the last stands. */
export function parseInput({ text, origin, placeOf }: RenderInput, mergesTwice = false): Value | undefined {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'silent', lineCounter });
  let [values, aliases] = [0, 0];

  function convert(source: unknown, path: Path, marker: unknown, depth: number): Value {
    if (++values > LIMITS.values || depth > LIMITS.nesting || (isAlias(source) && ++aliases > LIMITS.aliases))
      throw new InputError('the input is over a limit');
    const node = isAlias(source) ? source.resolve(document) : source;
    const { line } = lineCounter.linePos((isNode(marker) && marker.range?.[0]) || 0);
    const value = new Value(labelOf(path), placeOf?.(path) ?? { file: origin.file, line: origin.line + line - 1 });
    if (isScalar(node) && !(node.type === 'PLAIN' && /^(~|null)$/i.test(String(node.value))))
      value.scalar = String(node.value ?? '') || undefined;
    if (isSeq(node))
      for (const [index, item] of node.items.entries())
        value.items.push(convert(item, [...path, index], item, depth + 1));
    const inherited: Value[] = [];
    for (const pair of isMap(node) ? node.items : []) {
      const key = String(isScalar(pair.key) ? pair.key.value : pair.key);
      if (key === '<<') {
        const sources = isSeq(pair.value) ? pair.value.items : [pair.value];
        inherited.push(...sources.map((each) => convert(each, path, pair.key, depth + 1)));
        continue;
      }
      const [known, child] = [value.keys.get(key), convert(pair.value, [...path, key], pair.key, depth + 1)];
      if (known && path.at(-2) === 'routes' && NAMES_A_ROUTE.test(key) && known.scalar !== child.scalar)
        known.blame('replaced', `is overwritten at line ${child.place.line}; each route needs a "-" of its own`);
      value.keys.set(key, known ? (mergesTwice ? merge : replace)(known, child) : child);
    }
    for (const [key, child] of inherited.flatMap(({ keys }) => [...keys]))
      if (!value.keys.has(key)) value.keys.set(key, child);
    return value;
  }

  try {
    return document.errors.length > 0 ? undefined : convert(document.contents, [], document.contents, 0);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
