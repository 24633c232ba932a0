import { describe, test } from 'vitest';
import { VERSIONS } from './support.ts';

/** As the options of a test or a suite, this leaves it to `npm run test:slow`. */
export const SLOW = { tags: ['slow'] };

const SLOW_ROW = Symbol('slow');

/** Does the same for one row of `testEach` or `describeEach`. */
export const slow = (row) => ({ [SLOW_ROW]: row });

const withSlowRows = (register) => (rows) => (name, body) => {
  for (const row of rows) register.each([row[SLOW_ROW] ?? row])(name, row[SLOW_ROW] ? SLOW : {}, body);
};

export const [testEach, describeEach] = [test, describe].map(withSlowRows);

/** Rows for the versions, of which only the newest is quick. */
export const EACH_VERSION = VERSIONS.map((systemd) => (systemd === VERSIONS.at(-1) ? systemd : slow(systemd)));
