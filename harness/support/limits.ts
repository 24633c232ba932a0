const MiB = 1024 * 1024;

/** Far above real use. Past one, input is refused before any work is done on it. */
export const LIMITS = {
  /** Of a scenario, a config file, or any one file that they name. */
  fileBytes: 8 * MiB,
  /** Of all the files that one scenario names. */
  totalBytes: 32 * MiB,
  files: 2000,
  nesting: 32,
  aliases: 1000,
  /** Keys in one mapping, and values in a document once its aliases are expanded. */
  keys: 5000,
  values: 200_000,
  links: 128,
  steps: 500,
  combinations: 256,
  waitMs: 7 * 86_400_000,
  timeoutMs: 3_600_000,
};

export const mebibytes = (bytes: number): string => `${bytes / MiB} MiB`;
