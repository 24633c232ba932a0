import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { timespanOf } from '../scalars.ts';
import { didYouMean } from '../text.ts';

/** A mapping that refuses unknown keys, and suggests the one that was meant. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape) {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error(issue) {
      if (issue.code !== 'unrecognized_keys') return undefined;
      const key = issue.keys[0] ?? '';
      return `unknown key "${key}"${didYouMean(key, known) || (known.length < 25 ? `; known here: ${known.join(', ')}` : '')}`;
    },
  });
}

export function choice<const Choices extends readonly string[]>(choices: Choices) {
  return z.enum(choices, {
    error: ({ input }) =>
      typeof input === 'string'
        ? `unknown word "${input}"${didYouMean(input, choices) || `; known here: ${choices.join(', ')}`}`
        : undefined,
  });
}

/** Text, which may look like a number. */
export const text = z.union([z.string(), z.number()]).transform(String);

export const filled = text.pipe(z.string().regex(/\S/, 'this is empty'));

/** Text that `read` checks and converts. What `read` throws is the message. */
export const parsed = <T>(read: (value: string) => T) =>
  text.transform((value, context) => {
    try {
      return read(value.trim());
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
      return z.NEVER;
    }
  });

export const oneOrMore = <Item extends z.ZodType>(item: Item) =>
  z.union([z.array(item), item]).transform((value) => (Array.isArray(value) ? value : [value]) as z.output<Item>[]);

export const flag = z.union([
  z.boolean(),
  choice(['yes', 'no', 'on', 'off']).transform((word) => word === 'yes' || word === 'on'),
]);

/** Milliseconds. It is read as in systemd's files, except that a capital changes nothing. */
function readDuration(value: string): number {
  const ms = timespanOf(value.toLowerCase());
  if (ms === undefined) throw new Error(`"${value}" is not a time such as 500ms, 5s or 2min`);
  return ms;
}

export const duration = parsed(readDuration);

export const timeUpTo = (limitMs: number, inWords: string) =>
  duration.pipe(z.number().positive('this must be more than 0').max(limitMs, `this is over the limit of ${inWords}`));

/** A NIC of the sandbox. The name becomes a word in `ip` commands, so it is held to more than the kernel asks. */
export const nicName = z
  .string()
  .regex(
    /^(?!(lo|all|default)$)\w[\w.-]{0,14}$/,
    'a link\'s name is 1 to 15 letters, digits, "_", "." or "-", and not lo, all or default',
  );

/** It goes into dnsmasq's own file, where a comma or a line break would mean more. */
export const hostName = z
  .string()
  .regex(/^(?=.{1,254}$)(?![\d.]+$)\w[\w-]{0,62}(\.\w[\w-]{0,62})*\.?$/, 'this is not a host name');
