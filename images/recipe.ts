import type { AptSource, Mirrors } from './apt.ts';

/** Says how to build one folder of the cache. */
export interface Recipe {
  name: string;
  /** All that decides the result. The cache is keyed by it, so change `revision` with any change to `build`. */
  inputs: AptSource & { revision: number; packages: string[] };
  build(folder: string, options: BuildOptions): Promise<void>;
}

export interface BuildOptions {
  mirrors: Mirrors;
  /** Where the source's keyring is on this machine. */
  keyring?: string | undefined;
  /** A temporary folder that others may enter: without root, mmdebstrap works under subordinate user ids. */
  temporary: string;
  /** Tells the user that a stage begins, in a few plain words. */
  report(stage: string): void;
}
