import { readFileSync } from 'node:fs';
import type { Root } from './image.ts';
import { findProgram, resolveIn } from './inspect.ts';

/** The note that Debian, Ubuntu and Fedora put into each program of a package. */
const PACKAGE_NOTE = /"name":"systemd","version":"([^"]+)"/;

/** What `--version` prints in brackets, in the spellings of its format from 247 to 261. */
const PRINTED = /(?:systemd (?:\d{3}|%i)|\0\d{3})[^\s(\0]* \(v?(\d{3}[^\s()\0]*)\)/;

/** networkd's own text, and then that of the library which it was linked with, in the folder that it names. */
function* textsOfNetworkd(root: string): Generator<string> {
  const program = findProgram(root, 'systemd-networkd');
  if (!program) return;
  const text = readFileSync(program, 'latin1');
  yield text;
  const library = /libsystemd-shared-[^\0/]+\.so/.exec(text)?.[0];
  for (const [folder] of text.matchAll(/(?<=[\0:])\/[\w/.-]*\/systemd(?=\/?[\0:])/g)) {
    const path = resolveIn(root, `${folder}/${library}`);
    if (path) yield readFileSync(path, 'latin1');
  }
}

function read(root: string): string | undefined {
  for (const text of textsOfNetworkd(root)) {
    const version = (PACKAGE_NOTE.exec(text) ?? PRINTED.exec(text))?.[1];
    if (version) return version;
  }
  return undefined;
}

const known = new Map<string, string | undefined>();

/**
 * Such as 252.39-1~deb12u1. It comes from the programs and not from the list of packages, which an installed tree
 * laid over an image leaves as it was.
 */
export function fullVersionOf({ id, path }: Root): string | undefined {
  if (!known.has(id)) known.set(id, read(path));
  return known.get(id);
}
