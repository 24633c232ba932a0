import { closeSync, openSync } from 'node:fs';
import { execa } from 'execa';
import type { Reusable } from '../../support/host/idle-pool.ts';
import { isRoot, readIfPresent, SYSTEM_PATH } from '../../support/host/paths.ts';
import { keepNodeAlive, withParentDeathSignal } from '../../support/host/processes.ts';
import { enterUserNamespace } from '../../support/host/user-namespaces.ts';
import { Channel } from '../channel.ts';
import { HOST, type Root } from '../image/image.ts';
import { hasProgram } from '../image/inspect.ts';
import { agentScript, enterScript, makeSandbox, type Roots, type Sandbox } from '../sandbox.ts';

/** The network comes second. Made before our user id is mapped, `lo` would belong to nobody, and udev never hear of it. */
const NAMESPACES = ['--mount', '--pid', '--uts', '--ipc', '--fork', '--kill-child', 'unshare', '--net'];

/** udev needs /sys writable, and a user namespace may mount it so only where ours is. */
export const runsUdev = (root: Root): boolean =>
  hasProgram(root.path, 'systemd-udevd') && /^\S+ \/sys sysfs rw/m.test(readIfPresent('/proc/self/mounts') ?? '');

/**
 * The arguments of setpriv that make a sandbox. The image is reached as the working folder: whoever the sandbox runs as
 * need not be able to walk its path.
 */
export const sandboxArguments = (root: Root, udev: boolean, asRoot: boolean): string[] => [
  ...enterUserNamespace(0, NAMESPACES, asRoot),
  'bash',
  // With a socket for its input, bash would take itself for a remote shell.
  '--norc',
  '-c',
  enterScript(),
  'netproof-enter',
  root.name === HOST ? 'host' : 'image',
  udev ? 'rw' : 'ro',
  agentScript('bare'),
];

/** Root opens each folder before it covers /tmp, where the folder may be. */
const STAGE = `set -e
for ((left = $1; left > 0; left--)); do exec {folder}<"$2"; folders+=("$folder"); shift; done
shift
mount -t tmpfs -o mode=755 netproof /tmp
for index in "\${!folders[@]}"; do
  folder=\${folders[index]}
  mkdir /tmp/$index
  mount --no-canonicalize --bind /proc/self/fd/$folder /tmp/$index
  exec {folder}<&-
done
exec "$@"`;

/** Nobody may be unable to walk to the further roots, so root first mounts them within reach, in a namespace of its own. */
function commandFor(root: Root, udev: boolean, roots: Roots): [string, string[]] {
  const staged = isRoot() && roots.size > 0;
  const further = [...roots].flatMap(([name, { path }], index) => [name, staged ? `/tmp/${index}` : path]);
  const command = withParentDeathSignal([...sandboxArguments(root, udev, isRoot()), ...further]);
  if (!staged) return command;
  const stage = ['bash', '--norc', '-c', STAGE, 'netproof-stage', String(roots.size)];
  return withParentDeathSignal([
    'unshare',
    '--mount',
    ...stage,
    ...[...roots.values()].map(({ path }) => path),
    ...command.flat(),
  ]);
}

/** `libraries` are the files that enter-namespaces.sh takes as its descriptors 3 and 4. */
export function startNamespace(
  root: Root,
  udev = runsUdev(root),
  libraries: string[] = [],
  roots: Roots = new Map(),
): Sandbox & Reusable {
  const descriptors = libraries.map((path) => openSync(path, 'r'));
  const child = execa(...commandFor(root, udev, roots), {
    stdio: ['pipe', 'pipe', 'pipe', ...(descriptors as 3[])],
    cwd: root.path,
    env: { PATH: SYSTEM_PATH },
    extendEnv: false,
    // In a session of its own, it has no way to our terminal.
    detached: true,
    reject: false,
    buffer: { stdout: false },
    maxBuffer: 100_000,
  });
  descriptors.forEach(closeSync);
  const lastWords = async () => {
    child.kill('SIGKILL');
    const { stderr, shortMessage = '', exitCode } = await child;
    return stderr || (exitCode === undefined && !child.pid ? shortMessage : '');
  };
  const end = async () => {
    // The agent is PID 1 and leaves at the end of its input. If it is in the middle of something, it is killed.
    child.stdin.end();
    const impatience = setTimeout(() => child.kill('SIGKILL'), 1000);
    await child;
    clearTimeout(impatience);
  };
  const sandbox = makeSandbox(new Channel(child.stdin, child.stdout, lastWords), end, {
    hasLibraries: libraries.length > 0,
  });
  return { ...sandbox, kill: sandbox.stop, keepNodeAlive: (hold) => keepNodeAlive(child, hold) };
}
