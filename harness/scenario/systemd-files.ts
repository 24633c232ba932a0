import { posix } from 'node:path';
import { shortName } from '../kernel/networkd/paths.ts';
import { type Place, placeText } from '../support/errors.ts';
import { type ConfigFile, type Files, textOf } from './files.ts';

/** One `Key=value` of a systemd file. */
export interface Setting {
  path: string;
  section: string;
  /** Tells one [Route] from the next: the line of its heading. */
  sectionLine: number;
  key: string;
  value: string;
  line: number;
  /** More than 1 when backslashes continue it. */
  lineCount: number;
}

const parsedFiles = new WeakMap<ConfigFile, Setting[]>();

/** We read these files to know what they need and to explain failures. What they mean is only ever networkd's word. */
export function settingsOf(path: string, file: ConfigFile): Setting[] {
  const known = parsedFiles.get(file);
  if (known) return known;
  const settings: Setting[] = [];
  const rows = textOf(file)
    .split(/\r\n?|\n/)
    .map((row) => row.trim());
  let [section, sectionLine] = ['', 0];
  for (let index = 0; index < rows.length; index++) {
    const line = index + 1;
    let row = rows[index] ?? '';
    if (/^[#;]/.test(row)) continue;
    while (row.endsWith('\\') && ++index < rows.length) {
      if (!/^[#;]/.test(rows[index] ?? '')) row = `${row.slice(0, -1)} ${rows[index]}`;
    }
    const equals = row.indexOf('=');
    if (row.startsWith('[')) [section, sectionLine] = [row.slice(1, -1), line];
    else if (equals > 0) {
      const [key, value] = [row.slice(0, equals).trim(), row.slice(equals + 1).trim()];
      settings.push({ path, section, sectionLine, key, value, line, lineCount: index + 2 - line });
    }
  }
  parsedFiles.set(file, settings);
  return settings;
}

export type UnitType = 'network' | 'netdev' | 'link';

const SEARCH_PATH = ['/etc', '/run', '/usr/local/lib', '/usr/lib', '/lib'].map((root) => `${root}/systemd/network`);

/** Which type of file a path is, or is a drop-in for. */
export function unitTypeOf(path: string): UnitType | undefined {
  return /\/systemd\/network\/[^/]*?\.?(network|netdev|link)(\.d\/[^/]+\.conf)?$/.exec(path)?.[1] as
    | UnitType
    | undefined;
}

/** The settings of every .network, .netdev and .link file and drop-in, whether or not it is in force. */
export const allSettings = (files: Iterable<[string, ConfigFile]>): Setting[] =>
  [...files].flatMap(([path, file]) => (unitTypeOf(path) ? settingsOf(path, file) : []));

/** A file that is in force, with its drop-ins. */
export interface Unit {
  path: string;
  settings: Setting[];
}

/** Of the files with one name, the one in the first folder. In order of name. */
export function inForce(files: Files, folders: string[], ending: string): [string, ConfigFile][] {
  const rank = (path: string) => folders.indexOf(posix.dirname(path));
  const found = [...files]
    .filter(([path]) => path.endsWith(ending) && rank(path) >= 0)
    .sort(([a], [b]) => rank(b) - rank(a));
  const byName = new Map(found.map((pair) => [posix.basename(pair[0]), pair]));
  return [...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, pair]) => pair);
}

/** The files of a type in the order that systemd tries them, without the masked ones. */
export function unitsOf(files: Files, type: UnitType): Unit[] {
  return inForce(files, SEARCH_PATH, `.${type}`)
    .filter(([, file]) => textOf(file) !== '')
    .map(([path, file]) => {
      const dropIns = inForce(
        files,
        SEARCH_PATH.map((folder) => `${folder}/${posix.basename(path)}.d`),
        '.conf',
      );
      return { path, settings: [[path, file] as const, ...dropIns].flatMap(([name, part]) => settingsOf(name, part)) };
    });
}

export const valuesOf = (settings: Setting[], section: string, key: string): string[] =>
  settings.filter((each) => each.section === section && each.key === key).map((each) => each.value);

/** An empty value of such a key in [Network] clears all before it, and the sections of that name too. */
const CLEARING = [
  { key: 'Address', heading: 'Address', from: 256 },
  { key: 'Gateway', heading: 'Route', from: 257 },
];

export const withoutCleared = (settings: Setting[], version: number): Setting[] =>
  CLEARING.filter(({ from }) => version >= from).reduce((left, { key, heading }) => {
    const isPlain = (each: Setting) => each.section === 'Network' && each.key === key;
    const last = left.findLastIndex((each) => isPlain(each) && each.value === '');
    return left.filter((each, index) => index > last || !(isPlain(each) || each.section === heading));
  }, settings);

export const isOff = (value: string): boolean => /^(0|no?|f(alse)?|off|none|)$/i.test(value);

/** A line of a sandbox file, named as the user can find it. */
export function placeIn(files: Files, path: string, line: number): Place {
  const origin = files.get(path)?.origin;
  return origin ? { file: origin.file, line: origin.line + line - 1 } : { file: shortName(path), line };
}

export const whereIs = (files: Files, path: string, line: number): string => placeText(placeIn(files, path, line));

/** Matches as systemd's globs do. */
export function globMatches(glob: string, text: string): boolean {
  const pattern = glob
    .replace(/[.+^${}()|\\]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
    .replaceAll('[!', '[^');
  try {
    return new RegExp(`^${pattern}$`).test(text);
  } catch {
    return glob === text;
  }
}

const MS_BY_UNIT: [RegExp, number][] = [
  [/^(us|usec)$/, 0.001],
  [/^(ms|msec)$/, 1],
  [/^(s|sec|seconds?|)$/, 1000],
  [/^(m|min|minutes?)$/, 60_000],
  [/^(h|hr|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
  [/^(w|weeks?)$/, 604_800_000],
];

/** A time span such as `1min 30s` in milliseconds, or undefined if the value is none. */
export function timespanOf(value: string): number | undefined {
  const parts = [...value.matchAll(/(\d+(?:\.\d+)?)\s*([a-z]*)\s*/gy)];
  const msOf = (unit = '') => MS_BY_UNIT.find(([name]) => name.test(unit))?.[1] ?? Number.NaN;
  const ms = parts.reduce((sum, [, count, unit]) => sum + Number(count) * msOf(unit), 0);
  return value !== '' && parts.map(([text]) => text).join('') === value && !Number.isNaN(ms) ? ms : undefined;
}
