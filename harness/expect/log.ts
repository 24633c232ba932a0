import { type Claim, expectation } from './check.ts';
import { rowsOf, rowsSchema } from './rows.ts';

export const log = expectation(rowsSchema.describe('Text that networkd logged, at any level'), (value, context) =>
  rowsOf(value, context).map(
    ({ text, path, row }): Claim => ({
      text,
      path,
      row,
      written: text,
      test({ state }) {
        const found = state.log.filter((line) => line.text.includes(text));
        return { holds: found.length > 0, actual: found.slice(0, 5).map((line) => line.text) };
      },
    }),
  ),
);
