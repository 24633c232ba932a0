import { posix } from 'node:path';
import { isScalar } from 'yaml';
import type { Json } from '../../kernel/grammar.ts';
import { ownerSchema } from '../../scenario/modes-and-owners.ts';
import { InputError, type Place, placeText } from '../../support/errors.ts';
import { LIMITS, mebibytes } from '../../support/limits.ts';
import type { YamlFile } from '../../support/yaml/yaml-file.ts';
import { pythonNumber } from '../describe/input/value.ts';
import { type ExtractedFile, netplanPathOf, rootedPart, targetOf } from './extracted-file.ts';
import { decodedAt, gunzip, type Part } from './user-data-parts.ts';

/** An item of `write_files`. */
class Entry {
  constructor(
    readonly source: YamlFile,
    readonly index: number,
    readonly data: Json,
  ) {}

  placeOf = (key: string, row?: number): Place => this.source.place(['write_files', this.index, key], row);

  nodeOf = (key: string) => this.source.find(['write_files', this.index, key]).node;

  /** By cloud-init's `is_true`. */
  isOn = (key: string): boolean => /^(true|1|on|yes)$/i.test(String(this.data[key]).trim());

  get name(): string {
    return posix.resolve('/', String(this.data.path)).replace(/^\/var(?=\/run\/)/, '');
  }
}

/** Where several parts have `write_files`, the last replaces the others unless it asks for another way to merge. */
function entriesOf(parts: Part[]): Entry[] {
  const entries = parts.reduce<Entry[] | undefined>((earlier, { source, mergeType = '' }) => {
    const { write_files: list, merge_how: how, merge_type: type }: Json = Object(source.data);
    if (!Array.isArray(list)) return earlier;
    const own = list.map((data, index) => new Entry(source, index, Object(data)));
    const asked = `${JSON.stringify(how ?? type) ?? ''}+${mergeType}`.toLowerCase().replaceAll('-', '_');
    const optionsOf = (name: string) => new RegExp(`${name}\\(([^)]*)|\\{(?=[^}]*"${name}")([^}]*)`).exec(asked)?.[0];
    const [dict, ofList] = [asked === '+' ? 'dict(replace' : optionsOf('dict'), optionsOf('list')];
    // With no merger for mappings, nothing of a part is taken.
    if (!dict) return earlier;
    if (!earlier || /\breplace/.test(dict)) return own;
    if (!/recurse_(array|list)/.test(dict) || !ofList || ofList.includes('no_replace')) return earlier;
    if (/(ap|pre)pend/.test(ofList)) return ofList.includes('append') ? earlier.concat(own) : own.concat(earlier);
    return earlier.map((entry, index) => own[index] ?? entry);
  }, undefined);
  return (entries ?? []).toSorted((a, b) => Number(a.isOn('defer')) - Number(b.isOn('defer')));
}

function contentOf(entry: Entry, notes: string[]): { content: Buffer; origin: Place } {
  const [node, place] = [entry.nodeOf('content'), entry.placeOf('content', 0)];
  if (entry.data.source)
    throw new InputError('netproof fetches nothing; give the file as "content:"', entry.placeOf('source'));
  const given = String(entry.data.encoding ?? 'text/plain')
    .trim()
    .toLowerCase();
  const encoding = /^(gz(ip)?|(gz(ip)?\+)?b(ase)?64)$/.test(given) ? given : '';
  if (!encoding && given !== 'text/plain')
    notes.push(
      `${placeText(entry.placeOf('encoding'))}: cloud-init has no such encoding, and writes the text as it is`,
    );
  const isBinary = isScalar(node) && node.value instanceof Uint8Array;
  let content: Buffer = isBinary
    ? Buffer.from(node.value as Uint8Array)
    : Buffer.from(String(entry.data.content ?? ''));
  if (encoding.endsWith('64')) content = Buffer.from(content.toString(), 'base64');
  if (encoding.startsWith('gz')) content = gunzip(content, place);
  const isAsWritten = isScalar(node) && node.type === 'BLOCK_LITERAL' && !node.tag && !encoding;
  return { content, origin: isAsWritten ? place : decodedAt(place) };
}

/** cloud-init takes text for octal, and a YAML number as it is. */
function modeOf(entry: Entry, notes: string[]): number | undefined {
  const [text, node] = [String(entry.data.permissions ?? ''), entry.nodeOf('permissions')];
  const number = isScalar(node) && node.type === 'PLAIN' ? pythonNumber(text) : undefined;
  const mode = Number(number ?? `0o${text.trim().replace(/^0o/, '')}`);
  const note = (said: string) => notes.push(`${placeText(entry.placeOf('permissions'))}: ${said}`);
  if (text && Number.isNaN(mode)) note('cloud-init cannot read these permissions, and uses 0644');
  else if (number && !text.startsWith('0'))
    note(`cloud-init reads this as the mode 0${mode.toString(8)}; quotes make it octal`);
  return text ? mode & 0o7777 || 0o644 : undefined;
}

/** A part that is empty, -1 or none stays as it was. */
function ownerOf({ data, placeOf }: Entry): ExtractedFile['owner'] {
  const accounts = String(data.owner)
    .split(':')
    .map((name) => name.trim().replace(/^(-1|none|)$/i, 'root'));
  const owner = data.owner ? ownerSchema.safeParse(accounts.join(':')).data : undefined;
  if (data.owner && !owner) throw new InputError('write the owner as USER or USER:GROUP', placeOf('owner'));
  return owner && { ...owner, place: placeOf('owner') };
}

const isNetworkFile = (name: string) => rootedPart(name) === name && Boolean(targetOf(name) ?? netplanPathOf(name));

/** The files that user-data writes. By default they are those of networkd, udev and netplan. */
export function writtenFiles(parts: Part[], notes: string[], wanted = isNetworkFile): ExtractedFile[] {
  const written = new Map<string, ExtractedFile & { content: Buffer }>();
  let bytes = 0;
  for (const entry of entriesOf(parts).filter(({ name }) => wanted(name))) {
    const [{ name, placeOf }, file] = [entry, contentOf(entry, notes)];
    const before = entry.isOn('append') ? written.get(name) : undefined;
    if (before) {
      file.content = Buffer.concat([before.content, file.content]);
      file.origin = { file: `${placeText(placeOf('append'))} (joined)`, line: 1 };
    }
    bytes += file.content.length;
    if (bytes > LIMITS.totalBytes)
      throw new InputError(`the files are over the limit of ${mebibytes(LIMITS.totalBytes)}`, placeOf('path'));
    written.set(name, { ...file, name, mode: modeOf(entry, notes), owner: ownerOf(entry) });
  }
  return [...written.values()];
}
