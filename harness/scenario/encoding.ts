import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { codeOf, InputError, messageOf } from '../support/errors.ts';
import { LIMITS, mebibytes } from '../support/limits.ts';

/** Reads a user's file, refusing at once what is too big or, like a FIFO, might never end. */
export function readBytes(path: string): Buffer {
  try {
    const stat = statSync(path);
    if (!stat.isFile()) throw new InputError(`${path} is not a regular file`);
    if (stat.size > LIMITS.fileBytes)
      throw new InputError(`${path} is over the limit of ${mebibytes(LIMITS.fileBytes)}`);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot read ${path}: ${codeOf(error) === 'ENOENT' ? 'no such file' : messageOf(error)}`);
  }
}

export interface Decoded {
  /** With no byte-order mark, and LF for line ends. */
  text: string;
  /** Writes text in the encoding and with the line ends that the file had. */
  encode(text: string): Buffer;
}

/** UTF-16 shows by its mark or, as YAML allows, by a zero byte beside the first character. */
function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const head = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|0000feff)/.test(head)) return 'utf-32';
  if (/^(fffe|..00)/.test(head)) return 'utf-16le';
  return /^(feff|00)/.test(head) ? 'utf-16be' : 'utf-8';
}

export function decode(bytes: Buffer, file: string): Decoded {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw new InputError('this file is UTF-32; save it as UTF-8', { file, line: 1 });
  if (encoding === 'utf-8' ? !isUtf8(bytes) : bytes.length % 2 === 1) {
    const line =
      bytes
        .toString('latin1')
        .split('\n')
        .findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
    throw new InputError('this is neither UTF-8 nor UTF-16; save the file as UTF-8', { file, line: line || 1 });
  }
  const raw = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const mark = raw.startsWith('\ufeff') ? '\ufeff' : '';
  const lineEnd = /\r\n?|\n/.exec(raw)?.[0] ?? '\n';
  return {
    text: raw.slice(mark.length).replace(/\r\n?/g, '\n'),
    encode(text) {
      const encoded = Buffer.from(mark + text.replaceAll('\n', lineEnd), encoding === 'utf-8' ? 'utf8' : 'utf16le');
      return encoding === 'utf-16be' ? encoded.swap16() : encoded;
    },
  };
}
