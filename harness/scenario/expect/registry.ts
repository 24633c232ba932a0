import { z } from 'zod';
import { TABLE_NAMES, type TableName } from '../../kernel/tables/registry.ts';
import { InputError } from '../../support/errors.ts';
import { scopeFields } from '../../support/version-ranges.ts';
import { choice, mapping, nicName } from '../../support/yaml/schema-fields.ts';
import { validate } from '../../support/yaml/validate.ts';
import { type Path, YamlFile } from '../../support/yaml/yaml-file.ts';
import type { Check, Context, Expectation } from './check.ts';
import { commands } from './commands.ts';
import { declared } from './declared.ts';
import { dhcpClient } from './dhcp-client.ts';
import { events, order } from './events.ts';
import { exactly } from './exactly.ts';
import { links } from './links.ts';
import { log } from './log.ts';
import { networkd } from './networkd.ts';
import { online } from './online.ts';
import { reachable } from './reachable.ts';
import { refused } from './refused.ts';
import { resolved } from './resolved.ts';
import { resolves } from './resolves.ts';
import { routeGet } from './route-get.ts';
import { sameAsBoot } from './same-as-boot.ts';
import { sysctl } from './sysctl.ts';
import { entries } from './table-entries.ts';
import { wireguard } from './wireguard.ts';
import { inWrittenOrder } from './written-order.ts';

/** The keys that may stand in a block and under its `absent`. */
const NEGATABLE = {
  ...(Object.fromEntries(TABLE_NAMES.map((name) => [name, entries(name)])) as Record<
    TableName,
    ReturnType<typeof entries>
  >),
  links,
  sysctl,
  networkd,
  'route-get': routeGet,
  reachable,
  log,
  commands,
  order,
  events,
  'dhcp-client': dhcpClient,
  online,
  resolved,
  resolves,
  wireguard,
};

export const EXPECTATIONS = { ...NEGATABLE, exactly, refused, declared, 'same-as-boot': sameAsBoot };

const shapeOf = <Kinds extends Record<string, Expectation>>(kinds: Kinds) =>
  Object.fromEntries(Object.entries(kinds).map(([key, { schema }]) => [key, schema.optional()])) as {
    [Key in keyof Kinds]: z.ZodOptional<Kinds[Key]['schema']>;
  };

const block = mapping({
  ...scopeFields,
  peer: nicName.optional().describe("Checks the block at this link's peer, or on the host of this name"),
  since: choice(['step'])
    .optional()
    .describe("Makes the block's events, order and log count only from the start of the last step"),
  ...shapeOf(EXPECTATIONS),
  absent: mapping(shapeOf(NEGATABLE)).optional().describe('Expectations that must not be true'),
});

export const expectSchema = z.union([z.array(block), block]);

export type ExpectSpec = z.input<typeof expectSchema>;

function readBlock(data: z.output<typeof block>, source: YamlFile, path: Path): Check[] {
  const { systemd, renderer, peer, since, absent: negated, ...expected } = data;
  const checks = [expected, negated ?? {}].flatMap((part, index) =>
    Object.entries(part).flatMap(([key, value]) => {
      const absent = index === 1;
      const base = [...path, ...(absent ? ['absent'] : []), key];
      const context: Context = {
        absent,
        at(below, read, row) {
          try {
            return read();
          } catch (error) {
            throw error instanceof InputError
              ? new InputError(`${key}: ${error.reason}`, source.place([...base, ...below], row))
              : error;
          }
        },
      };
      const kind: Expectation = EXPECTATIONS[key as keyof typeof EXPECTATIONS];
      return kind.claims(value, context).map((claim): Check => {
        const full = [...base, ...claim.path];
        return {
          ...claim,
          key,
          absent,
          systemd,
          renderer,
          peer,
          since,
          block: path,
          path: full,
          place: source.place(full, claim.row),
        };
      });
    }),
  );
  if (checks.length === 0) throw new InputError('this "expect" checks nothing', source.place(path));
  if (since && !checks.some(({ key }) => /^(events|order|log)$/.test(key)))
    throw new InputError('"since" is for a block with events, order or log', source.place([...path, 'since']));
  return inWrittenOrder(checks, source);
}

/** Flattens `expect` into single checks, each with its line. */
export function readChecks(data: z.output<typeof expectSchema>, source: YamlFile, path: Path): Check[] {
  if (!Array.isArray(data)) return readBlock(data, source, path);
  if (data.length === 0) throw new InputError('this "expect" checks nothing', source.place(path));
  return data.flatMap((each, index) => readBlock(each, source, [...path, index]));
}

/** The checks of a block that is given as data, and not in a file. */
export function checksFrom(spec: ExpectSpec): Check[] {
  const source = new YamlFile(JSON.stringify(spec), 'expectation');
  return readChecks(validate(expectSchema, source), source, []);
}
