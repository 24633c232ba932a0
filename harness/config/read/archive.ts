import { spawnSync } from 'node:child_process';
import { posix } from 'node:path';
import { isScenarioFile } from '../../scenario/find.ts';
import { codeOf, InputError, MachineError } from '../../support/errors.ts';
import { LIMITS, mebibytes } from '../../support/limits.ts';
import { type ExtractedFile, isYaml, rootedPart, targetOf } from './extracted-file.ts';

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

function contentOf(first: Member, members: Map<string, Member>, root: string, file: string): ExtractedFile['content'] {
  let member: Member | undefined = first;
  for (let hops = 0; member && hops < LIMITS.nesting; hops++) {
    const { type, name, link, content }: Member = member;
    if (content.length > LIMITS.fileBytes)
      throw new InputError(`${file}/${name} is over the limit of ${mebibytes(LIMITS.fileBytes)}`);
    if (type === '-') return content;
    if (type === 'h') member = members.get(relative(link));
    else if (type !== 'l') throw new InputError(`${file}/${name} is not a regular file`);
    else if (/^(\/|(\.\.\/)+)dev\/null$/.test(link)) return 'mask';
    else member = members.get(relative(posix.join(link.startsWith('/') ? root : posix.dirname(name), link)));
  }
  throw new InputError(`${file}/${first.name} leads outside the archive or to no file; pack what it links to as well`);
}

const rootOf = (name: string) => `/${name}`.slice(0, -(rootedPart(name)?.length ?? 0));

/** The configuration in a tarball, or the one file that was compressed without tar. */
export function readArchive(bytes: Buffer, file: string): ExtractedFile[] {
  const compressor = compressorOf(bytes);
  const tar = compressor ? pipe(compressor, ['-dc'], bytes, file) : bytes;
  if (!isTar(tar)) return [{ name: file.replace(/\.(gz|xz)$/, ''), content: tar, origin: { file, line: 1 } }];
  const members = membersOf(tar, file);
  const all = [...members.values()]
    .filter(({ name }) => !posix.basename(name).startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const rooted = all.filter(({ name }) => rootedPart(name) && (targetOf(name) || isYaml(name)));
  const roots = [...new Set(rooted.map(({ name }) => rootOf(name)))];
  if (roots.length > 1) throw new InputError(`${file} holds several machines; unpack it and name their folders`);
  const chosen = [
    rooted,
    all.filter(({ name }) => targetOf(name) || /(^|\/)netplan\/[^/]+\.ya?ml$/.test(name)),
    all.filter(({ name }) => /(^|\/)(network_data\.json|network-config)$/.test(name)),
    all.filter(({ name }) => (isYaml(name) && !isScenarioFile(name)) || /(^|\/)user-data$/.test(name)),
  ].find((group) => group.length > 0);
  if (!chosen) throw new InputError(`${file} holds no .network, .netdev, .link or netplan file`);
  return chosen.map((member) => ({
    name: member.name,
    content: contentOf(member, members, roots[0] ?? '', file),
    origin: { file: `${file}/${member.name}`, line: 1 },
  }));
}
