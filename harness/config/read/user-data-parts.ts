import { gunzipSync } from 'node:zlib';
import type { Json } from '../../kernel/grammar.ts';
import { hasCloudConfigHeader } from '../../scenario/formats.ts';
import { parseInput } from '../../scenario/render-input.ts';
import { InputError, messageOf, type Place, placeText } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import type { YamlFile } from '../../support/yaml/yaml-file.ts';

/** A cloud-config of user-data, with what its header says of how it joins those before it. */
export interface Part {
  source: YamlFile;
  mergeType?: string | undefined;
}

export const decodedAt = (place: Place): Place => ({ file: `${placeText(place)} (decoded)`, line: 1 });

export function gunzip(bytes: Buffer, place: Place): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes });
  } catch (error) {
    throw new InputError(`cannot unpack this content (${messageOf(error)}); encode it with "gzip | base64"`, place);
  }
}

/** As for cloud-init, this header within the first 4096 bytes makes it a message. */
const isMessage = (text: string) => /^[\w-]+:|^From /.test(text) && /^mime-version:/im.test(text.slice(0, 4096));

export const hasParts = (text: string): boolean => isMessage(text) || /^\s*#cloud-config-archive/i.test(text);

const below = (origin: Place, text: string): Place => ({ ...origin, line: origin.line + text.split('\n').length - 1 });

/** What a part holds goes by its type, or by its first line if its type says little. */
function partsOfContent(
  text: string,
  origin: Place,
  type: string,
  mergeType: string | undefined,
  depth: number,
): Part[] {
  if (depth > LIMITS.nesting) throw new InputError(`parts nest over the limit of ${LIMITS.nesting}`, origin);
  const goesByText = /^(text\/(plain|x-not-multipart|x-shellscript|jinja2)|application\/.*gzip.*)$/.test(type);
  if (type === 'text/cloud-config-archive' || (goesByText && /^\s*#cloud-config-archive/i.test(text))) {
    const archive = parseInput(text, origin);
    return [archive.data].flat().flatMap((entry, index) => {
      const {
        content,
        type: own = 'text/cloud-config',
        'Merge-Type': how,
      }: Json = typeof entry === 'string' ? { content: entry } : Object(entry);
      const place = archive.place(typeof entry === 'string' ? [index] : [index, 'content'], 0);
      return /^\s*#(?!cloud-config)[!\w]/.test(String(content))
        ? []
        : partsOfContent(String(content), place, String(own), how?.toString(), depth + 1);
    });
  }
  if (type === 'text/cloud-config' || (goesByText && hasCloudConfigHeader(text)))
    return [{ source: parseInput(text, origin), mergeType }];
  return type.includes('gzip') && isMessage(text) ? partsOfMessage(text, origin, depth + 1) : [];
}

function partsOfMessage(text: string, origin: Place, depth: number): Part[] {
  const head = /^(.+\n)*\n?/.exec(text)?.[0] ?? '';
  const header = (name: string) =>
    new RegExp(`^${name}:\\s*(.*)`, 'im').exec(head.replace(/\n[ \t]+/g, ' '))?.[1]?.trim();
  const [body, start, type = 'text/plain'] = [
    text.slice(head.length),
    below(origin, head),
    header('Content-Type')
      ?.replace(/\s*;.*/, '')
      .toLowerCase(),
  ];
  if (type.startsWith('multipart/') && depth <= LIMITS.nesting) {
    const boundary = `--${/boundary=(?:"([^"]*)"|([^\s;]*))/i
      .exec(header('Content-Type') ?? '')
      ?.slice(1)
      .join('')}`;
    const rows = body.split('\n');
    const marks = rows.flatMap((row, index) => ([boundary, `${boundary}--`].includes(row.trimEnd()) ? index : []));
    if (marks.length === 0)
      throw new InputError('no line of this message is the boundary that its header names', origin);
    return marks.flatMap((mark, index) => {
      const part = rows[mark]?.trimEnd() === boundary ? rows.slice(mark + 1, marks[index + 1]).join('\n') : '';
      return partsOfMessage(part, { ...start, line: start.line + mark + 1 }, depth + 1);
    });
  }
  const encoding = header('Content-Transfer-Encoding')?.toLowerCase();
  const unquoted = () =>
    Buffer.from(
      body.replace(/=(\n|[\da-f]{2})/gi, (_, code) => Buffer.from(code, 'hex').toString('latin1')),
      'latin1',
    );
  const packed =
    encoding === 'base64'
      ? Buffer.from(body, 'base64')
      : encoding === 'quoted-printable'
        ? unquoted()
        : Buffer.from(body);
  const content = (type.includes('gzip') ? gunzip(packed, start) : packed).toString();
  // A part loses its headers when it is unpacked.
  const mergeType = type.includes('gzip') ? undefined : header('(?:X-)?Merge-Type');
  return partsOfContent(content, content === body ? start : decodedAt(start), type, mergeType, depth);
}

/** The cloud-configs in a MIME message or in a `#cloud-config-archive`. */
export const partsOf = (text: string, origin: Place): Part[] =>
  isMessage(text) ? partsOfMessage(text, origin, 0) : partsOfContent(text, origin, 'text/plain', undefined, 0);
