import { isScalar, type Scalar } from 'yaml';
import { z } from 'zod';
import { InputError, type Place } from '../support/errors.ts';
import { LIMITS } from '../support/limits.ts';
import { didYouMean, lookUp, toList } from '../support/text.ts';
import { validate } from '../support/yaml/validate.ts';
import type { YamlFile } from '../support/yaml/yaml-file.ts';

const value = z.union([z.string(), z.number(), z.boolean()]);

export const matrixSchema = z
  .record(
    z.string().regex(/^[a-z][\w-]*$/i, 'a name of the matrix is a letter, and then letters, digits, "_" or "-"'),
    z.union([z.array(value).min(1), value]),
  )
  .describe(
    'Makes a case of each combination of these values. A name in double braces after a "$" stands for its value',
  );

/** A value for each name of a matrix, as it is written. */
export type Combination = Record<string, string>;

const PLACEHOLDER = /\$\{\{\s*(.*?)\s*\}\}/g;

/** Text with each placeholder filled in. `place` is that of its first line. */
export function fill(text: string, combination: Combination, place: Place): string {
  return text.replace(PLACEHOLDER, (_, name: string, offset: number) => {
    const own = lookUp(combination, name);
    if (own !== undefined) return own;
    const line = place.line + text.slice(0, offset).split('\n').length - 1;
    throw new InputError(`the matrix has no "${name}"${didYouMean(name, Object.keys(combination))}`, {
      ...place,
      line,
    });
  });
}

export const combinationText = (combination: Combination): string =>
  Object.entries(combination)
    .map((pair) => pair.join('='))
    .join(', ');

/** The values of a scenario's `matrix`. */
export class Matrix {
  private constructor(readonly values: Record<string, Scalar[]>) {}

  static of(source: YamlFile): Matrix | undefined {
    if (Object(source.data).matrix === undefined) return undefined;
    const { matrix } = validate(z.looseObject({ matrix: matrixSchema }), source);
    const nodeOf = (path: (string | number)[], each: unknown) => {
      const { node } = source.find(['matrix', ...path]);
      return (isScalar(node) ? node : { value: each, type: 'PLAIN' }) as Scalar;
    };
    const values = Object.entries(matrix).map(([name, own]): [string, Scalar[]] => [
      name,
      toList(own).map((each, index) => nodeOf(Array.isArray(own) ? [name, index] : [name], each)),
    ]);
    const place = source.place(['matrix']);
    if (values.length === 0) throw new InputError('this matrix is empty', place);
    if (values.reduce((count, [, own]) => count * own.length, 1) > LIMITS.combinations)
      throw new InputError(`the matrix is over the limit of ${LIMITS.combinations} combinations`, place);
    const twice = values.find(([, own]) => new Set(own.map(({ value }) => String(value))).size < own.length);
    if (twice) throw new InputError(`"${twice[0]}" has a value twice`, source.place(['matrix', twice[0]]));
    return new Matrix(Object.fromEntries(values));
  }

  /** All that have the `chosen` values. The last name changes fastest. */
  combinations(chosen: Combination = {}): Combination[] {
    const textsOf = (name: string) => lookUp(this.values, name)?.map(({ value }) => String(value));
    for (const [name, own] of Object.entries(chosen))
      if (!textsOf(name)?.includes(own)) throw new InputError(`the matrix has no ${name}=${own}`);
    return Object.keys(this.values).reduce<Combination[]>(
      (all, name) =>
        all.flatMap((some) => toList(lookUp(chosen, name) ?? textsOf(name)).map((own) => ({ ...some, [name]: own }))),
      [{}],
    );
  }

  /** Fills in a scalar. A placeholder that stands alone is read as its value is, so it can be a number or a switch. */
  fillScalar(node: Scalar, combination: Combination, place: Place): void {
    const text = String(node.value);
    const [whole, name = ''] = new RegExp(PLACEHOLDER.source).exec(text) ?? [];
    if (!whole) return;
    const isBlock = node.type === 'BLOCK_LITERAL';
    node.value = fill(text, combination, { ...place, line: place.line + Number(isBlock) });
    const own = whole === text && !isBlock && this.values[name]?.find(({ value }) => String(value) === node.value);
    if (own) node.type = own.type === 'PLAIN' ? 'PLAIN' : 'QUOTE_DOUBLE';
  }
}

/** A case's name, with those of its values that the written name does not show. */
export function nameWith(name: string, written: string, combination: Combination): string {
  const shown = [...written.matchAll(PLACEHOLDER)].map(([, each]) => each);
  const rest = Object.entries(combination).filter(([each]) => !shown.includes(each));
  return rest.length > 0 ? `${name} (${combinationText(Object.fromEntries(rest))})` : name;
}
