import { posix } from 'node:path';
import type { Place } from '../../support/errors.ts';
import { type ConfigFile, type Files, textOf } from '../files.ts';
import { placeIn, type Setting, settingsOf } from './lines.ts';

export type UnitType = 'network' | 'netdev' | 'link';

/** Where systemd's programs look for their files. Of two with one name, that in the earlier folder counts. */
export const TOPS = ['/etc', '/run', '/usr/local/lib', '/usr/lib', '/lib'];

const below = (folder: string) => TOPS.map((top) => `${top}/${folder}`);

/** Which type of file a path is, or is a drop-in for. */
export const unitTypeOf = (path: string): UnitType | undefined =>
  /\/systemd\/network\/[^/]*\.(network|netdev|link)(\.d\/[^/]+\.conf)?$/.exec(path)?.[1] as UnitType | undefined;

/** The name of the file whose folder of drop-ins a path is in. */
export const parentOf = (path: string): string | undefined =>
  /\/systemd\/network\/([^/]+\.(?:network|netdev|link))\.d\/[^/]+$/.exec(path)?.[1];

export const isForUdev = (path: string): boolean => unitTypeOf(path) === 'link' || path.endsWith('.rules');

/** The settings of every .network, .netdev and .link file and drop-in, whether or not it is in force. */
export const allSettings = (files: Iterable<[string, ConfigFile]>): Setting[] =>
  [...files].flatMap(([path, file]) => (unitTypeOf(path) ? settingsOf(path, file) : []));

/** Of the files with one name, the one in the first folder, in the order of their names. None starts with a dot. */
export function inForce<File>(files: Map<string, File>, folders: string[], ending: string): [string, File][] {
  const rank = (path: string) => folders.indexOf(posix.dirname(path));
  const found = [...files]
    .filter(([path]) => path.endsWith(ending) && rank(path) >= 0 && !posix.basename(path).startsWith('.'))
    .sort(([a], [b]) => rank(b) - rank(a));
  const byName = new Map(found.map((pair) => [posix.basename(pair[0]), pair]));
  return [...byName].sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))).map(([, pair]) => pair);
}

/** A file that is in force, with its drop-ins. */
export interface Unit {
  path: string;
  /** Of its first line. */
  place: Place;
  /** Its own path, and those of its drop-ins in their order. */
  parts: string[];
  settings: Setting[];
}

/** The files of a type in the order that systemd tries them, without the masked ones. udev takes drop-ins from 248. */
export const unitsOf = (files: Files, type: UnitType, release = ''): Unit[] =>
  inForce(files, below('systemd/network'), `.${type}`)
    .filter(([, file]) => textOf(file) !== '')
    .map(([path, file]) => {
      const isAlone = type === 'link' && Number.parseInt(release, 10) < 248;
      const dropIns = isAlone ? [] : inForce(files, below(`systemd/network/${posix.basename(path)}.d`), '.conf');
      const parts = [[path, file] as const, ...dropIns];
      const settings = parts.flatMap(([name, part]) => settingsOf(name, part));
      return { path, place: placeIn(path, file), parts: parts.map(([name]) => name), settings };
    });

/** The settings of networkd.conf and its drop-ins. */
export const globalSettings = (files: Files): Setting[] =>
  [
    ...inForce(files, below('systemd'), '/networkd.conf'),
    ...inForce(files, below('systemd/networkd.conf.d'), '.conf'),
  ].flatMap(([path, file]) => settingsOf(path, file));
