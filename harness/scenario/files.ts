import { isUtf8 } from 'node:buffer';
import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix, resolve, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { NETWORK_FOLDER } from '../kernel/networkd/paths.ts';
import { InputError, type Place } from '../support/errors.ts';
import { LIMITS, mebibytes } from '../support/limits.ts';
import { filled, mapping } from '../support/yaml/schema-fields.ts';
import { readBytes } from './encoding.ts';
import { modeSchema, type Owner, ownerSchema, type Permissions } from './modes-and-owners.ts';

export interface ConfigFile {
  /** `mask` is a link to /dev/null. */
  content: Buffer | 'mask';
  /** Where its first line stands in the user's own files, so that messages can point there. */
  origin?: { file: string; line: number } | undefined;
  rendered?: boolean;
  /** Without one, it is readable by all. */
  mode?: number | undefined;
  /** Without one, it is root's. */
  owner?: Owner | undefined;
  /** Of the drop-in folder that it is in, if a renderer made that. */
  folder?: Permissions | undefined;
}

/** By absolute path in the sandbox. */
export type Files = Map<string, ConfigFile>;

/** The same for a step, where null removes a file. */
export type FileChanges = Map<string, ConfigFile | null>;

export const textOf = (file: ConfigFile): string => (file.content === 'mask' ? '' : file.content.toString());

export const fileSchema = z.union([
  z.string(),
  mapping({
    text: z.string().optional().describe("The file's contents"),
    from: filled.optional().describe("A file or a folder to copy, relative to the scenario's folder"),
    mask: z.literal(true).optional().describe('Makes the name a link to /dev/null'),
    base64: z
      .base64('this is not base64')
      .optional()
      .describe("The file's contents in base64, for bytes that YAML cannot hold"),
    mode: modeSchema
      .optional()
      .describe('The mode in octal, such as "0600". Default: 0644, but 0640 for a secret and 0755 for a script'),
    owner: ownerSchema
      .optional()
      .describe(
        'The owner, as USER or USER:GROUP. Default: root:root, but root:systemd-network for a secret with no mode',
      ),
  })
    .refine(({ mode, owner, ...source }) => Object.keys(source).length === 1, 'give one of text, from, mask and base64')
    .refine(({ mask, mode, owner }) => !mask || (mode === undefined && !owner), 'a mask has no mode or owner'),
]);

export type FileSpec = z.output<typeof fileSchema>;

export function sandboxPath(name: string): string {
  if (
    name === '' ||
    /\p{Cc}/u.test(name) ||
    name.split('/').some((part) => part === '..' || Buffer.byteLength(part) > 255)
  ) {
    throw new InputError(
      `${JSON.stringify(name)} cannot name a file: it is empty or too long, or has ".." or a control character`,
    );
  }
  const path = posix.resolve(NETWORK_FOLDER, name);
  if (/^\/(proc|sys|dev|run\/netproof)(\/|$)/.test(path)) throw new InputError(`${path} is not a place for files`);
  return path;
}

export const isSameFile = (a: ConfigFile | undefined, b: ConfigFile | undefined): boolean =>
  isDeepStrictEqual(
    [a?.content, a?.mode, a?.owner?.user, a?.owner?.group],
    [b?.content, b?.mode, b?.owner?.user, b?.owner?.group],
  );

/** Whether a reboot loses a file. */
export const isInMemory = (path: string): boolean => /^\/(run|tmp)\//.test(path);

export function changeFiles(files: Files, changes: FileChanges): Files {
  return new Map([...new Map([...files, ...changes])].filter((pair): pair is [string, ConfigFile] => pair[1] !== null));
}

/** Reads what `from:` names, within the limits and never outside `roots`, wherever links lead. */
export class FileReader {
  #bytes = 0;
  #count = 0;
  readonly #roots: string[];
  /** Fills in a matrix's placeholders. */
  fill: ((text: string, place: Place) => string) | undefined;

  constructor(
    readonly folder: string,
    roots = [folder, process.cwd()],
  ) {
    this.#roots = roots.map((root) => join(realpathSync(root), sep));
  }

  static beside(scenarioFile: string): FileReader {
    return new FileReader(dirname(scenarioFile));
  }

  #confine(path: string): string {
    let real: string;
    try {
      real = realpathSync(path);
    } catch {
      throw new InputError(`cannot read ${path}: no such file`);
    }
    if (this.#roots.some((root) => join(real, sep).startsWith(root))) return real;
    throw new InputError(`${path} leads outside ${this.#roots.join(' and ')}, which is all that may be read`);
  }

  #charge(bytes: number): void {
    this.#bytes += bytes;
    if (++this.#count > LIMITS.files) throw new InputError(`over the limit of ${LIMITS.files} files`);
    if (this.#bytes > LIMITS.totalBytes)
      throw new InputError(`the files are over the limit of ${mebibytes(LIMITS.totalBytes)}`);
  }

  locate(from: string): string {
    return from.startsWith('/') ? from : join(this.folder, from);
  }

  read(path: string): Buffer {
    const bytes = readBytes(this.#confine(path));
    this.#charge(bytes.length);
    const isTemplate = this.fill && bytes.includes('${{') && isUtf8(bytes);
    return isTemplate ? Buffer.from(this.fill?.(bytes.toString(), { file: path, line: 1 }) ?? '') : bytes;
  }

  /** The file at `source`, or all below it if it is a folder, as they will stand at `target`. */
  tree(source: string, target: string, depth = 0): [string, ConfigFile][] {
    const isLink = lstatSync(source, { throwIfNoEntry: false })?.isSymbolicLink();
    if (isLink && resolve(dirname(source), readlinkSync(source)) === '/dev/null')
      return [[target, { content: 'mask' }]];
    if (!statSync(this.#confine(source)).isDirectory()) {
      return [[target, { content: this.read(source), origin: { file: source, line: 1 } }]];
    }
    if (depth > LIMITS.nesting) throw new InputError(`${source}: folders nest over the limit of ${LIMITS.nesting}`);
    this.#charge(0);
    return readdirSync(source)
      .sort()
      .flatMap((name) => this.tree(join(source, name), sandboxPath(posix.join(target, name)), depth + 1));
  }

  expand(name: string, spec: FileSpec, origin: ConfigFile['origin']): [string, ConfigFile][] {
    const target = sandboxPath(name);
    const { text, from, mask, base64, ...permissions } = typeof spec === 'string' ? { text: spec } : spec;
    if (mask) return [[target, { content: 'mask' }]];
    if (from) {
      const files = this.tree(this.locate(from), target);
      return files.map(([path, file]) => [path, file.content === 'mask' ? file : { ...file, ...permissions }]);
    }
    const content = text === undefined ? Buffer.from(base64 ?? '', 'base64') : Buffer.from(text);
    this.#charge(content.length);
    return [[target, { content, origin, ...permissions }]];
  }
}
