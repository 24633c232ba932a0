import { posix } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { isScalar } from 'yaml';
import type { Json } from '../../kernel/grammar.ts';
import { ownerSchema } from '../../scenario/modes-and-owners.ts';
import { InputError, messageOf, type Place, placeText } from '../../support/errors.ts';
import { LIMITS, mebibytes } from '../../support/limits.ts';
import type { Path, YamlFile } from '../../support/yaml/yaml-file.ts';
import { dataOf } from './detect-format.ts';
import { type ExtractedFile, rootedPart, targetOf } from './extracted-file.ts';

function decoded(source: YamlFile, path: Path, entry: Json): Pick<ExtractedFile, 'origin'> & { content: Buffer } {
  const { node } = source.find([...path, 'content']);
  const place = source.place([...path, 'content'], 0);
  const encoding = String(entry.encoding ?? 'text/plain')
    .trim()
    .toLowerCase();
  if (!/^(text\/plain|gz(ip)?|(gz(ip)?\+)?b(ase)?64)$/.test(encoding))
    throw new InputError(
      `cloud-init has no encoding "${encoding}"; use b64 or gz+b64`,
      source.place([...path, 'encoding']),
    );
  let content = Buffer.from(String(entry.content ?? ''), node?.tag?.endsWith(':binary') ? 'base64' : 'utf8');
  if (encoding.endsWith('64')) content = Buffer.from(content.toString(), 'base64');
  try {
    if (encoding.startsWith('gz')) content = gunzipSync(content, { maxOutputLength: LIMITS.fileBytes });
  } catch (error) {
    throw new InputError(`cannot unpack this content (${messageOf(error)}); encode it with "gzip | base64"`, place);
  }
  const isAsWritten = isScalar(node) && node.type === 'BLOCK_LITERAL' && !node.tag && encoding === 'text/plain';
  return { content, origin: isAsWritten ? place : { file: `${placeText(place)} (decoded)`, line: 1 } };
}

/** cloud-init takes text for octal, and a YAML number as it is. */
function modeOf(permissions: unknown, place: Place): number {
  const octal = /^(?:0o)?([0-7]{1,5})$/.exec(String(permissions))?.[1] ?? '';
  const mode = typeof permissions === 'number' ? permissions : Number.parseInt(octal, 8);
  if (mode >= 0 && mode <= 0o7777) return mode;
  throw new InputError('write permissions in octal and in quotes, such as "0644"', place);
}

function ownerOf(owner: unknown, place: Place): ExtractedFile['owner'] {
  const { data } = ownerSchema.safeParse(owner);
  if (!data) throw new InputError('write the owner as USER or USER:GROUP', place);
  return { ...data, place };
}

/** The networkd and netplan files that user-data writes. */
export function writtenFiles(source: YamlFile, notes: string[]): ExtractedFile[] {
  const entries = dataOf(source).write_files;
  const extractedFiles = new Map<string, ExtractedFile & { content: Buffer }>();
  let bytes = 0;
  for (const [index, entry] of (Array.isArray(entries) ? (entries as (Json | null)[]) : []).entries()) {
    const [path, name] = [['write_files', index], posix.resolve('/', String(entry?.path))];
    if (!entry || rootedPart(name) !== name || !(targetOf(name) || name.includes('/netplan/'))) continue;
    const placeOf = (key: string) => source.place([...path, key]);
    if (entry.source) throw new InputError('netproof fetches nothing; give the file as "content:"', placeOf('source'));
    const extracted = decoded(source, path, entry);
    const before = /^(true|yes|on)$/i.test(String(entry.append)) ? extractedFiles.get(name) : undefined;
    if (before) {
      extracted.content = Buffer.concat([before.content, extracted.content]);
      extracted.origin = { file: `${placeText(placeOf('append'))} (joined)`, line: 1 };
    }
    bytes += extracted.content.length;
    if (bytes > LIMITS.totalBytes)
      throw new InputError(`the files are over the limit of ${mebibytes(LIMITS.totalBytes)}`, source.place(path));
    const mode = entry.permissions ? modeOf(entry.permissions, placeOf('permissions')) : undefined;
    if (typeof entry.permissions === 'number')
      notes.push(
        `${placeText(placeOf('permissions'))}: cloud-init reads this as the mode 0${mode?.toString(8)}; quotes make it octal`,
      );
    extractedFiles.set(name, {
      ...extracted,
      name,
      mode,
      owner: entry.owner ? ownerOf(entry.owner, placeOf('owner')) : undefined,
    });
  }
  return [...extractedFiles.values()];
}
