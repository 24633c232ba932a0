import { shortName } from '../../kernel/networkd/paths.ts';
import type { Place } from '../../support/errors.ts';
import { type ConfigFile, textOf } from '../files.ts';

/** A line as systemd's parser sees it, where one that backslashes continue counts as one. */
export interface Line {
  /** Its rows as they are written, with their endings and with any comments among them. */
  written: string;
  /** What it says. It is empty for a comment. */
  text: string;
  line: number;
  lineCount: number;
  /** The name of the section that it opens. */
  heading?: string | undefined;
}

/** One `Key=value` of a systemd file. */
export interface Setting {
  path: string;
  section: string;
  /** Tells one [Route] from the next: the line of its heading. */
  sectionLine: number;
  key: string;
  value: string;
  line: number;
  lineCount: number;
  /** Where the user can find it. */
  place: Place;
}

const isBlank = (char = '') => char !== '' && ' \t\r\n'.includes(char);

/** Unlike `trim`, it keeps a no-break space. */
function strip(text: string): string {
  let [start, end] = [0, text.length];
  while (isBlank(text[start])) start++;
  while (end > start && isBlank(text[end - 1])) end--;
  return text.slice(start, end);
}

function isContinued(row: string): boolean {
  let backslashes = 0;
  while (row[row.length - 1 - backslashes] === '\\') backslashes++;
  return backslashes % 2 === 1;
}

/** The one reader of systemd's syntax. It follows `config_parse` in conf-parser.c. */
export function linesOf(text: string): Line[] {
  const lines: Line[] = [];
  let goesOn = false;
  for (const [index, written] of text.split(/(?<=[\n\0](?!\0)|\r(?![\n\0]))/).entries()) {
    if (!goesOn) lines.push({ written: '', text: '', line: index + 1, lineCount: 0 });
    const line = lines.at(-1) as Line;
    line.written += written;
    line.lineCount++;
    if (/^[ \t]*[#;]/.test(written)) continue;
    const row = written.replace(/^\ufeff|[\r\n\0]+$/g, '');
    goesOn = isContinued(row);
    line.text += goesOn ? `${row.slice(0, -1)} ` : row;
  }
  for (const line of lines) {
    line.text = strip(line.text);
    if (line.text.startsWith('[')) line.heading = line.text.replace(/^\[|\]$/g, '');
  }
  return lines;
}

/** A file's rows without their endings, which to systemd may be a carriage return alone. */
export const rowsOf = (text: string): string[] => text.split(/\r\n?|\n/);

/** The section that a row opens, where it stands in any text. */
export const headingIn = (row: string): string | undefined =>
  /^\s*\[[A-Z][\w-]*\]\s*$/.test(row) ? linesOf(row)[0]?.heading : undefined;

/** A line of a sandbox's file, named as the user can find it. */
export const placeIn = (path: string, file: ConfigFile | undefined, line = 1): Place =>
  file?.origin ? { file: file.origin.file, line: file.origin.line + line - 1 } : { file: shortName(path), line };

/** The same for the settings below one heading, and for no others. */
export const sectionIdOf = ({ path, sectionLine }: Setting): string => `${path}:${sectionLine}`;

/** The place of a setting's heading. */
export const headingOf = ({ place, line, sectionLine }: Setting): Place => ({
  ...place,
  line: place.line - line + sectionLine,
});

const known = new WeakMap<ConfigFile, Setting[]>();

export function settingsOf(path: string, file: ConfigFile): Setting[] {
  const cached = known.get(file);
  if (cached && (cached[0]?.path ?? path) === path) return cached;
  const settings: Setting[] = [];
  let [section, sectionLine] = ['', 0];
  for (const { text, heading, line, lineCount } of linesOf(textOf(file))) {
    const equals = text.indexOf('=');
    if (heading !== undefined) [section, sectionLine] = [heading, line];
    else if (equals > 0) {
      const [key, value] = [strip(text.slice(0, equals)), strip(text.slice(equals + 1))];
      settings.push({ path, section, sectionLine, key, value, line, lineCount, place: placeIn(path, file, line) });
    }
  }
  known.set(file, settings);
  return settings;
}

/** A row with nothing on it but a comment, if that. */
export const isComment = (row: string): boolean => /^\s*([#;]|$)/.test(row);

/** A value without what its author meant for a comment. systemd reads that as part of the value. */
export const beforeComment = (value: string): string => value.replace(/\s+[#;].*/, '');
