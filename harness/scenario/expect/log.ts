import { type Claim, expectation } from './check.ts';
import { rowsOf, rowsSchema } from './list-or-text-block.ts';

/** networkd starts a line about a link with its name. */
const LINK = /^(?!dhcp|ipv)([a-z][\w.-]*\d): /;

export const log = expectation(
  rowsSchema.describe('Texts that networkd must have logged, at any level'),
  (value, context) =>
    rowsOf(value, context).map(
      ({ text, path, row }): Claim => ({
        text,
        path,
        row,
        written: text,
        links: LINK.exec(text)?.slice(1),
        test({ state }) {
          const fold = (each: string) => (context.absent && text.includes(' ') ? each.toLowerCase() : each);
          const found = state.log.filter((line) => fold(line.text).includes(fold(text)));
          return { holds: found.length > 0, actual: found.slice(0, 5).map((line) => line.text) };
        },
      }),
    ),
);
