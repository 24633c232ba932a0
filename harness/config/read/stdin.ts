import { readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { codeOf, InputError, messageOf } from '../../support/errors.ts';
import { LIMITS, mebibytes } from '../../support/limits.ts';

export const STDIN_PATH = '-';

/** What messages call it. */
export const STDIN_NAME = '<stdin>';

let kept: Buffer | undefined;

/** All of standard input. It can be read only once, so the bytes are kept. */
export function readStdin(): Buffer {
  if (kept) return kept;
  if (isatty(0)) console.error('netproof: paste the configuration, then press Ctrl-D');
  const buffer = Buffer.alloc(LIMITS.fileBytes + 1);
  let size = 0;
  for (let count = -1; count !== 0 && size < buffer.length; ) {
    try {
      count = readSync(0, buffer, size, buffer.length - size, null);
      size += count;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw new InputError(`cannot read standard input: ${messageOf(error)}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
  if (size === 0) throw new InputError('standard input is empty; pipe the configuration in, or name its file');
  if (size > LIMITS.fileBytes)
    throw new InputError(`standard input is over the limit of ${mebibytes(LIMITS.fileBytes)}`);
  kept = buffer.subarray(0, size);
  return kept;
}
