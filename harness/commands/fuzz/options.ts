import type { RunOptions } from '../../run/options.ts';
import type { InputFormat } from './grammar.ts';
import type { Finding } from './triage.ts';

export interface FuzzOptions extends RunOptions {
  /** The renderer. Without one, the versions of `systemd` are compared. */
  with?: string | undefined;
  /** Takes each machine through edits and disturbances, and holds its end against a fresh boot. */
  histories?: boolean | undefined;
  /** Default: those that the renderer takes. */
  format?: InputFormat[] | undefined;
  /** Default: a random one. */
  seed?: number | undefined;
  /** Of all shards together. Default: 100, or no end if there is a time limit. */
  runs?: number | undefined;
  /** In milliseconds. No input starts after it, but a finding that is under way is finished. */
  timeLimit?: number | undefined;
  /** The folder of findings. Default: netproof-findings. */
  out?: string | undefined;
  jobs?: number | undefined;
  shard?: [index: number, count: number] | undefined;
  /** Stops at once. A finding that is under way is saved as small as it has become. */
  signal?: AbortSignal | undefined;
  onProgress?(report: FuzzReport, doing: 'starting' | 'trying' | 'shrinking'): void;
  onFinding?(finding: Finding): void;
}

export interface FuzzReport {
  seed: number;
  formats: string[];
  /** How many inputs were tried. */
  inputs: number;
  findings: Finding[];
  /** The files in `out` that still fail, and those that no longer do. */
  known: string[];
  mended: string[];
  /** The numbers of the inputs that failed, but not twice more. */
  unsteady: number[];
  /** Keys that were generated and could not be judged. There should be none. */
  unchecked: { reason: string; inputs: number }[];
  /** What kept inputs from running. */
  errors: { reason: string; inputs: number }[];
  /** A finding fails with any link at all, so nothing else could be tried. */
  blocked?: boolean;
  ms: number;
}
