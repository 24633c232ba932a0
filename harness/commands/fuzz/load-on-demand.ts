import type { FuzzOptions, FuzzReport } from './options.ts';

/** The API's `fuzz`, which loads fast-check only when it is called. */
export const fuzz = async (options: FuzzOptions): Promise<FuzzReport> => (await import('./fuzz.ts')).fuzz(options);
