/** Says how to build one folder of the cache. */
export interface Recipe {
  name: string;
  /** All that decides the result. The cache is keyed by it, so change `revision` with any change to `build`. */
  inputs: { revision: number; suite: string; packages: string[] };
  build(folder: string, options: BuildOptions): Promise<void>;
}

export interface BuildOptions {
  mirror?: string | undefined;
  /** A temporary folder that others may enter: without root, mmdebstrap works under subordinate user ids. */
  temporary: string;
  /** Tells the user that a stage begins, in a few plain words. */
  report(stage: string): void;
}
