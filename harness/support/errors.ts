/** A place in a user's file. */
export interface Place {
  file: string;
  line: number;
}

/** A part of a user's configuration. Its label names keys and never values, which may be secrets. */
export interface Source {
  place: Place;
  label: string;
}

/** A value that a configuration gives. */
export interface Given<T = string> extends Source {
  value: T;
}

export const placeText = (place: Place): string => `${place.file}:${place.line}`;

/** Bad input or usage. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly exitCode = 2;

  constructor(
    readonly reason: string,
    readonly place?: Place,
  ) {
    super(place ? `${placeText(place)}: ${reason}` : reason);
  }
}

/** This machine could not run it. The message says what mends that, where we know. */
export class MachineError extends Error {
  override readonly name = 'MachineError';
  readonly exitCode = 3;
}

/** Something for the cache could not be made. */
export class BuildError extends MachineError {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Anything unforeseen counts against the machine, so that it is never taken for a verdict. */
export const exitCodeOf = (error: unknown): 2 | 3 => (error instanceof InputError ? 2 : 3);

/** Runs `read`, and gives `place` to an InputError that has none. */
export function at<T>(place: Place, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(error.reason, place) : error;
  }
}
