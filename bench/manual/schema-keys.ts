import { groupBy } from '../../harness/support/text.ts';
import { table } from '../catalogue/catalogue.ts';
import { code, sentence } from './markdown.ts';

/** As much of a JSON Schema as the manual needs. */
export interface Schema {
  $ref?: string;
  allOf?: Schema[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  definitions?: Record<string, Schema>;
  description?: string;
}

function resolved(root: Schema, { $ref, allOf, ...own }: Schema): Schema {
  const target = $ref ? root.definitions?.[$ref.split('/').at(-1) ?? ''] : allOf?.[0];
  return target ? { ...resolved(root, target), ...own } : own;
}

/** The keys of the mapping that a value is, or is a list of, or maps names to. */
export function keysOf(root: Schema, schema: Schema): Record<string, Schema> {
  const { properties, anyOf = [], items, additionalProperties: values } = resolved(root, schema);
  const inner = [...anyOf, items, values].filter((each) => typeof each === 'object');
  return properties ?? Object.assign({}, ...inner.map((each) => keysOf(root, each)));
}

/** `path` is keys with dots between them, and is empty for the top. */
function keysAt(root: Schema, path: string): Record<string, Schema> {
  const step = (keys: Record<string, Schema>, key: string) => {
    if (!keys[key]) throw new Error(`the schema has no ${path}`);
    return keysOf(root, keys[key]);
  };
  return path.split('.').filter(Boolean).reduce(step, keysOf(root, root));
}

/** Keys with one description share a row. */
export function keysTable(root: Schema, path: string): string {
  const rows = groupBy(Object.entries(keysAt(root, path)), ([key, schema]) => {
    const { description } = resolved(root, schema);
    if (!description) throw new Error(`the schema does not describe ${path}.${key}`);
    return description;
  });
  return table(
    ['Key', 'Meaning'],
    [...rows].map(([description, keys]) => [keys.map(([key]) => code(key)).join(', '), sentence(description)]),
  );
}

export const keysList = (root: Schema, path: string): string =>
  `${Object.keys(keysAt(root, path)).sort().map(code).join(', ')}.`;
