import { z } from 'zod';
import type { Json } from '../../kernel/grammar.ts';
import { LINK_ATTRIBUTES, LINK_FLAGS, OPERSTATES, PORT_ATTRIBUTES } from '../../kernel/link-attributes.ts';
import { type Link, printLink, sameAttribute } from '../../kernel/links.ts';
import { linkNamed, type State } from '../../kernel/state.ts';
import { oneOf } from '../../kernel/values.ts';
import { InputError } from '../../support/errors.ts';
import { toList } from '../../support/text.ts';
import { filled, mapping } from '../../support/yaml/schema-fields.ts';
import type { Path } from '../../support/yaml/yaml-file.ts';
import { type Claim, type Context, expectation } from './check.ts';
import { whyImpossible } from './link-values.ts';

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const record = z.record(z.string(), scalar);
const item = z.union([
  scalar,
  record.refine((each) => Object.keys(each).length > 0, 'an empty mapping checks nothing'),
]);
const value = z.union([scalar, z.null(), z.array(item), record]).optional();
const attributes = (names: string[]) => Object.fromEntries(names.map((name) => [name, value]));

const link = mapping({
  ...attributes(LINK_ATTRIBUTES),
  port: z.union([mapping(attributes(PORT_ATTRIBUTES)), z.number(), z.null()]).optional(),
});

const WORDS = new Map([
  ['flags', oneOf("a link's flag", LINK_FLAGS.join(' ').toLowerCase())],
  ['operstate', oneOf('an operational state', OPERSTATES.join(' ').toLowerCase())],
]);

export const show = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value ?? null));

const allLinks = (state: State) => state.links.filter(({ ifname }) => ifname !== 'lo').map(printLink);

const exists = (name: string, path: Path): Claim => ({
  text: `link ${name}`,
  path,
  written: name,
  links: [name],
  test: ({ state }) => ({ holds: linkNamed(state, name) !== undefined, actual: allLinks(state) }),
});

/** A VXLAN has other names for its IPv6 addresses and its UDP port. */
function attributeOf(link: Link, keys: string[]): unknown {
  const [key = ''] = keys;
  const other = key === 'dstport' && typeof link.port === 'number' ? link.port : link[`${key}6`];
  return keys.reduce<unknown>((parent, step) => (parent as Json | undefined)?.[step], link) ?? other;
}

function attribute(name: string, keys: string[], expected: unknown, context: Context): Claim {
  const key = keys.at(-1) ?? '';
  const path = [name, ...keys];
  context.at(path, () => {
    for (const word of toList(expected)) WORDS.get(key)?.(String(word));
    if (expected && typeof expected === 'object' && Object.keys(expected).length === 0) {
      throw new InputError(`an empty ${key} checks nothing; null asks that there is none`);
    }
  });
  return {
    text: `${name} ${keys.join('.')} ${show(expected)}`,
    path,
    written: expected,
    link: name,
    links: /^(master|link|primary|active_slave)$/.test(key) && typeof expected === 'string' ? [expected] : [],
    test({ state }) {
      const found = linkNamed(state, name);
      if (!found) return { holds: false, actual: [`there is no ${name}`, ...allLinks(state)] };
      const actual = attributeOf(found, keys);
      // Under `absent`, any one of the items listed is one too many.
      const holds =
        context.absent && expected !== null && Array.isArray(actual)
          ? toList(expected).some((each) => actual.some((item) => sameAttribute(key, each, item)))
          : sameAttribute(key, expected, actual);
      const shown = `${name} ${keys.join('.')} ${show(actual)}`;
      const why = holds ? undefined : whyImpossible(found, keys, expected, actual);
      if (why) return { holds: 'unknown', mistake: true, actual: [why, shown] };
      return { holds, actual: [shown], replacement: actual ?? null };
    },
  };
}

export const links = expectation(
  z
    .union([z.record(z.string(), link.nullable()), z.array(filled)])
    .describe('Links that must exist, and their attributes as `ip -json -details link` names them'),
  (spec, context) => {
    if (Array.isArray(spec)) return spec.map((name, index) => exists(name, [index]));
    return Object.entries(spec).flatMap(([name, wanted]) => {
      const claims = Object.entries(wanted ?? {}).flatMap(([key, expected]) =>
        key === 'port' && expected && typeof expected === 'object'
          ? Object.entries(expected).map(([inner, each]) => attribute(name, [key, inner], each, context))
          : [attribute(name, [key], expected, context)],
      );
      return claims.length > 0 ? claims : [exists(name, [name])];
    });
  },
);
