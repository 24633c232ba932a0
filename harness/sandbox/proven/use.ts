import { words } from '../../support/text.ts';
import type { Need } from '../sandbox.ts';

/** One thing in a scenario, such as a key, a step or a program in a command. */
export interface Use extends Pick<Need, 'onlyIf'> {
  /** As the lists of this folder spell it. */
  kind: string;
  /** As the user would name it. */
  name: string;
  /** What it needs if its kind is on no list. */
  otherwise: 'units' | 'kernel' | 'boot';
}

/** Spells out a table whose rows are a prefix and the words that may follow it. */
export const kindsIn = (table: Record<string, string>): string[] =>
  Object.entries(table).flatMap(([prefix, row]) => words(row).map((word) => prefix + word));
