import type { Json } from '../../kernel/grammar.ts';
import type { Result } from '../../run/result.ts';
import type { Difference } from '../show/diff.ts';

/** What a draft was seen to do. */
export interface Confirmed {
  /** A scenario that fails on `failsOn`, if one could be written. */
  spec: Json | undefined;
  failsOn: string[];
  /** For a failure, the verdict on each version. */
  results: Result[];
  differences: Difference[];
  /** The same for a reader. */
  report: string;
}

/** The failure or the difference that has to remain. */
export interface Goal {
  kind: 'failure' | 'difference';
  text: string;
  /** How many others the input has, which may be lost. */
  others: number;
  start: Json;
  holds(spec: Json): Promise<boolean>;
  /** Runs a draft again, and gives nothing unless it still does the same. */
  confirm(spec: Json): Promise<Confirmed | undefined>;
}
