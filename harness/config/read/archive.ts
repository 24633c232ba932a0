import { spawnSync } from 'node:child_process';
import { posix } from 'node:path';
import { codeOf, InputError, MachineError } from '../../support/errors.ts';
import { LIMITS, mebibytes } from '../../support/limits.ts';
import { unique } from '../../support/text.ts';
import { type ExtractedFile, rootedPart } from './extracted-file.ts';
import { chooseAmong, filesOfRoot } from './find-files.ts';
import { filesAt, type Tree } from './tree.ts';

interface Member {
  /** As `tar -tv` prints it: `-` for a file, `l` for a symbolic link and `h` for a hard one. */
  type: string;
  name: string;
  link: string;
  content: Buffer;
}

const COMPRESSORS = { gzip: '1f8b', xz: 'fd377a585a00' };
const LISTED = /^(.)\S+ +\S+ +([\d,]+) [^"]*"((?:[^"\\]|\\.)*)"(?:[^"]*"(.*)")?$/;

const compressorOf = (bytes: Buffer) =>
  Object.entries(COMPRESSORS).find(([, magic]) => bytes.toString('hex', 0, 6).startsWith(magic))?.[0];

const isTar = (bytes: Buffer) => bytes.toString('latin1', 257, 262) === 'ustar';

export const isArchive = (bytes: Buffer): boolean => isTar(bytes) || compressorOf(bytes) !== undefined;

function pipe(program: string, args: string[], input: Buffer, file: string): Buffer {
  const env = { PATH: process.env.PATH, LC_ALL: 'C' };
  const { error, status, stdout, stderr } = spawnSync(program, args, { input, env, maxBuffer: LIMITS.totalBytes });
  if (codeOf(error) === 'ENOENT') throw new MachineError(`reading ${file} needs ${program}; install it`);
  if (codeOf(error) === 'ENOBUFS')
    throw new InputError(
      `${file} unpacks to over the limit of ${mebibytes(LIMITS.totalBytes)}; pack the network configuration alone`,
    );
  if (status !== 0)
    throw new InputError(`cannot unpack ${file} (${stderr.toString().trim().split('\n')[0]}); pack it again`);
  return stdout;
}

const unescaped = (name: string) =>
  Buffer.from(
    name.replace(/\\([0-7]{3}|["\\])/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
    ),
    'latin1',
  ).toString();

const relative = (name: string) => posix.normalize(name.replace(/^\/+/, ''));

/** Nothing is written to disk: tar prints the files one after another, and its listing says where each ends. */
function membersOf(tar: Buffer, file: string): Map<string, Member> {
  const listing = pipe('tar', ['-tvPf', '-', '--numeric-owner', '--quoting-style=c'], tar, file).toString();
  const rows = listing.split('\n').filter(Boolean);
  if (rows.length > LIMITS.files)
    throw new InputError(`${file} is over the limit of ${LIMITS.files} files; pack the network configuration alone`);
  const contents = pipe('tar', ['-xOPf', '-'], tar, file);
  const members = new Map<string, Member>();
  let end = 0;
  for (const row of rows) {
    const [, type = '', size, path = '', link = ''] = LISTED.exec(row) ?? [];
    const [name, start] = [relative(unescaped(path)), end];
    if (name.startsWith('../')) throw new InputError(`${file} holds ${name}, which leads outside it; pack it again`);
    if (type === '-') end += Number(size);
    if (type !== 'd') members.set(name, { type, name, link: unescaped(link), content: contents.subarray(start, end) });
  }
  if (end !== contents.length)
    throw new InputError(`${file} holds more than plain files; unpack it and name the folder`);
  return members;
}

/** The members below `root`, which is empty or ends in a slash. */
function treeOf(members: Map<string, Member>, root: string, file: string): Tree {
  const [nameOf, at] = [
    (path: string) => `${file}/${root}${path.slice(1)}`,
    (path: string) => members.get(root + path.slice(1)),
  ];
  return {
    nameOf,
    linkAt: (path) => (at(path)?.type === 'l' ? at(path)?.link : undefined),
    namesIn(path) {
      const folder = posix.join('/', root, path, '/').slice(1);
      const names = [...members.keys()].flatMap(
        (name) => (name.startsWith(folder) && name.slice(folder.length).split('/')[0]) || [],
      );
      return names.length > 0 ? unique(names).sort() : undefined;
    },
    bytesAt(path) {
      const member = at(path)?.type === 'h' ? members.get(relative(at(path)?.link ?? '')) : at(path);
      if (!member || member.type === 'l') return undefined;
      if (member.type !== '-') throw new InputError(`${nameOf(path)} is not a regular file`);
      if (member.content.length > LIMITS.fileBytes)
        throw new InputError(`${nameOf(path)} is over the limit of ${mebibytes(LIMITS.fileBytes)}`);
      return member.content;
    },
  };
}

/** The configuration in a tarball, or the one file that was compressed without tar. */
export function readArchive(bytes: Buffer, file: string): [ExtractedFile[], Tree?] {
  const compressor = compressorOf(bytes);
  const tar = compressor ? pipe(compressor, ['-dc'], bytes, file) : bytes;
  if (!isTar(tar)) return [[{ name: file.replace(/\.(gz|xz)$/, ''), content: tar, origin: { file, line: 1 } }]];
  const members = membersOf(tar, file);
  const names = [...members.keys()].sort();
  const roots = unique(
    names.flatMap((name) => (rootedPart(name) ? `/${name}`.slice(1, 1 - String(rootedPart(name)).length) : [])),
  );
  const [machine, another] = roots
    .map((root) => treeOf(members, root, file))
    .map((tree): [ExtractedFile[], Tree] => [filesOfRoot(tree), tree])
    .filter(([files]) => files.length > 0);
  if (another) throw new InputError(`${file} holds several machines; unpack it and name their folders`);
  const whole = treeOf(members, '', file);
  const loose = machine ? [] : chooseAmong(names).flatMap((name) => filesAt(whole, `/${name}`));
  if (!machine && loose.length === 0) throw new InputError(`${file} holds no .network, .netdev, .link or netplan file`);
  return machine ?? [loose, whole];
}
