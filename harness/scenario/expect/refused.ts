import { z } from 'zod';
import { filled } from '../../support/yaml/schema-fields.ts';
import { type Check, expectation } from './check.ts';

/** A refusal leaves no state to test, so the runner judges it with `expectsRefusal`. Any state means there was none. */
export const refused = expectation(
  z
    .union([z.literal(true), filled])
    .describe('The renderer must refuse its input. Give true, or some words of its message'),
  (words) => [
    {
      text: words === true ? 'the renderer refuses its input' : `the renderer refuses its input with "${words}"`,
      path: [],
      written: words,
      test: () => ({ holds: false, actual: ['it accepted the input'] }),
    },
  ],
);

export const expectsRefusal = (check: Check, said: string): boolean =>
  check.key === 'refused' && (check.written === true || said.includes(String(check.written)));
