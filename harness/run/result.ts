import type { Code } from '../config/declare/codes.ts';
import type { Unchecked } from '../config/declare/collector.ts';
import type { LineCount } from '../config/declare/count-lines.ts';
import type { State } from '../kernel/state.ts';
import type { Outcome } from '../scenario/expect/judge.ts';
import type { Files } from '../scenario/files.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { BackendName } from '../scenario/schema.ts';
import type { Place } from '../support/errors.ts';
import type { YamlFile } from '../support/yaml/yaml-file.ts';

export type Status = 'passed' | 'known-failure' | 'skipped' | 'failed' | 'error';

export interface Failure extends Place {
  /** One word for what is wrong, such as `missing`. */
  kind: string;
  /** Of a finding of `check` or `declared`. A scenario's own expectation has none. */
  code?: Code | undefined;
  text: string;
  /** The step after which it was seen. */
  step?: string | undefined;
  /** What `actual` lists, such as `routes`. */
  key?: string | undefined;
  actual: string[];
  nearest?: string | undefined;
  lostBy?: Outcome['lostBy'];
  /** What it comes of, where that is known. Failures with one cause are reported together. */
  cause?: string | undefined;
}

/** What a change does to a running machine, beside the findings. */
export interface Plan {
  /** How it is made, such as `reload`. */
  by: string;
  changes: (Place & { sign: '+' | '-' | '~'; text: string })[];
  interrupted: (Place & { text: string })[];
  /** A sentence for each host that must reach the machine, and does. */
  reachable: string[];
}

/** All that was seen. It is large, so it is kept only on request. */
export interface Evidence {
  source: YamlFile;
  scenario: Scenario;
  files: Files;
  outcomes: (Outcome & { step?: string | undefined })[];
  state?: State | undefined;
}

/** One scenario on one version of systemd with one renderer. `run/report/json-schema.ts` describes each field to users. */
export interface Result extends Place {
  name: string;
  status: Status;
  /** 0, or what this result alone would make the run exit with. */
  exitCode: 0 | 1 | 2 | 3;
  /** The image's name, and the version in it. Missing if the file could not be read. */
  image?: string | undefined;
  systemd?: number | undefined;
  /** The full version, such as 252.39-1~deb12u1. Missing if networkd was not started, or does not show it. */
  systemdVersion?: string | undefined;
  backend?: BackendName | undefined;
  /** Why that backend. */
  why?: string | undefined;
  renderer?: { name: string; version?: string | undefined; source?: string | undefined } | undefined;
  /** Why it was skipped, why it is known to fail, or the error. */
  reason?: string | undefined;
  failures: Failure[];
  /** Findings that fail a case only under `strict`. */
  warnings: Failure[];
  /** Findings that the user has accepted. */
  allowed?: Failure[] | undefined;
  /** networkd's state for the links concerned, and what it logged of them. */
  networkd: string[];
  /** Causes that can be proved. */
  causes: string[];
  /** The renderer's files, when it failed. */
  rendered?: Record<string, string> | undefined;
  notes: string[];
  /** Where declarations were judged: how many, those that could not be, and what was assumed of the machine. */
  checked?: number | undefined;
  unchecked?: Unchecked[] | undefined;
  /** Whether traffic was sent too. */
  traffic?: boolean | undefined;
  /** Those that the machine was put through. */
  disturbances?: string[] | undefined;
  plan?: Plan | undefined;
  assumed?: string[] | undefined;
  lines?: LineCount | undefined;
  /** A command for a shell in the same state. */
  again?: string | undefined;
  /** How long the case took, apart from waiting for anything to be built. */
  ms: number;
  evidence?: Evidence | undefined;
}

/** Bad input outranks the machine, and both outrank a failed expectation: 1 always means that everything ran. */
export const exitCodeOfAll = (results: Result[]): Result['exitCode'] =>
  ([2, 3, 1] as const).find((code) => results.some(({ exitCode }) => exitCode === code)) ?? 0;
