import { existsSync } from 'node:fs';
import { execa } from 'execa';
import { MachineError } from '../errors.ts';
import { unique } from '../text.ts';
import { isRoot, which } from './paths.ts';
import { progress } from './processes.ts';

type Manager = 'apt-get' | 'dnf' | 'pacman';

export const DEBIAN_KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

export const C_HEADERS = '/usr/include/linux/rtnetlink.h';

/** Only netproof's own tests need it. */
export const PYTEST = '/usr/bin/pytest';

/** The programs and files that we use on the host, by package. Other managers use Debian's name unless listed. */
const PACKAGES = {
  unshare: { 'apt-get': 'util-linux' },
  setpriv: { 'apt-get': 'util-linux' },
  flock: { 'apt-get': 'util-linux' },
  // Up to Debian 13 it is in util-linux, and so is never missing.
  pivot_root: { 'apt-get': 'util-linux-extra', dnf: 'util-linux', pacman: 'util-linux' },
  mount: { 'apt-get': 'mount', dnf: 'util-linux', pacman: 'util-linux' },
  ip: { 'apt-get': 'iproute2', dnf: 'iproute' },
  mmdebstrap: { 'apt-get': 'mmdebstrap' },
  [DEBIAN_KEYRING]: { 'apt-get': 'debian-archive-keyring', dnf: 'debian-keyring' },
  gpg: { 'apt-get': 'gpg', dnf: 'gnupg2', pacman: 'gnupg' },
  newuidmap: { 'apt-get': 'uidmap', dnf: 'shadow-utils', pacman: 'shadow' },
  podman: { 'apt-get': 'podman' },
  runc: { 'apt-get': 'runc' },
  'qemu-system-x86_64': { 'apt-get': 'qemu-system-x86', dnf: 'qemu-system-x86-core' },
  'mkfs.erofs': { 'apt-get': 'erofs-utils' },
  cc: { 'apt-get': 'gcc' },
  [C_HEADERS]: { 'apt-get': 'libc6-dev', dnf: 'glibc-devel', pacman: 'linux-api-headers' },
  xz: { 'apt-get': 'xz-utils', dnf: 'xz', pacman: 'xz' },
  // Only netproof's own tests need it.
  'pre-commit': { 'apt-get': 'pre-commit' },
  [PYTEST]: { 'apt-get': 'python3-pytest', pacman: 'python-pytest' },
} satisfies Record<string, { 'apt-get': string } & Partial<Record<Manager, string>>>;

export type HostTool = keyof typeof PACKAGES;

const INSTALL: Record<Manager, string> = {
  'apt-get': 'install -y --no-install-recommends',
  dnf: 'install -y',
  pacman: '-S --needed --noconfirm',
};

export const missingTools = (tools: HostTool[]): HostTool[] =>
  tools.filter((tool) => !(tool.startsWith('/') ? existsSync(tool) : which(tool)));

export function installCommand(tools: HostTool[]): string {
  const manager = (Object.keys(INSTALL) as Manager[]).find(which) ?? 'apt-get';
  const names = tools.map((tool) => {
    const known: Partial<Record<Manager, string>> = PACKAGES[tool];
    return known[manager] ?? PACKAGES[tool]['apt-get'];
  });
  const sudo = isRoot() ? '' : 'sudo ';
  const update = manager === 'apt-get' ? `${sudo}apt-get update && ` : '';
  return `${update}${sudo}${manager} ${INSTALL[manager]} ${unique(names).join(' ')}`;
}

export function requireTools(tools: HostTool[], purpose: string): void {
  const missing = missingTools(tools);
  if (missing.length === 0) return;
  throw new MachineError(`${purpose} needs ${missing.join(', ')}. To install: ${installCommand(missing)}`);
}

/** Installs what is missing, as root or by a sudo that asks for no password. Returns what is missing still. */
export async function installTools(tools: HostTool[]): Promise<HostTool[]> {
  const missing = missingTools(unique(tools));
  if (missing.length === 0) return [];
  if (isRoot() || !(await execa('sudo', ['-n', 'true'], { reject: false })).failed) {
    const command = installCommand(missing);
    progress(`installing system packages: ${command}`);
    const env = { DEBIAN_FRONTEND: 'noninteractive' };
    await execa('sh', ['-c', command], { reject: false, stdio: ['ignore', 2, 2], env });
  }
  return missingTools(missing);
}
