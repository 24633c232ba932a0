import { execa } from 'execa';
import { MachineError } from '../../errors.ts';
import { guestFile, readIfPresent, SYSTEM_PATH } from '../../host/paths.ts';
import { memo, tethered } from '../../host/processes.ts';
import { enterUserNamespace, requireUserNamespaces } from '../../host/user-namespaces.ts';
import { HOST, type Root } from '../../image/image.ts';
import { hasProgram } from '../../image/inspect.ts';
import { Channel } from '../channel.ts';
import { probeHostKernel } from '../features.ts';
import { agentScript, type Backend, makeSandbox, type Sandbox } from '../sandbox.ts';

/** The network comes second. Made before our user id is mapped, `lo` would belong to nobody, and udev never hear of it. */
const NAMESPACES = ['--mount', '--pid', '--uts', '--ipc', '--fork', '--kill-child', 'unshare', '--net'];

/** udev needs /sys writable, and a user namespace may mount it so only where ours is. */
const runsUdev = (root: Root): boolean =>
  hasProgram(root.path, 'systemd-udevd') && /^\S+ \/sys sysfs rw/m.test(readIfPresent('/proc/self/mounts') ?? '');

/** The image is reached as the working folder: whoever the sandbox runs as need not be able to walk its path. */
export function startNamespace(root: Root, udev = runsUdev(root)): Sandbox {
  const enter = [
    'bash',
    // With a socket for its input, bash would take itself for a remote shell.
    '--norc',
    '-c',
    guestFile('enter.sh'),
    'netproof-enter',
    root.name === HOST ? 'host' : 'image',
    udev ? 'rw' : 'ro',
    agentScript('bare'),
  ];
  const child = execa(...tethered([...enterUserNamespace(0, NAMESPACES), ...enter]), {
    cwd: root.path,
    env: { PATH: SYSTEM_PATH },
    extendEnv: false,
    // In a session of its own, it has no way to our terminal.
    detached: true,
    reject: false,
    buffer: { stdout: false },
    maxBuffer: 100_000,
  });
  const lastWords = async () => {
    child.kill('SIGKILL');
    const { stderr, shortMessage = '', exitCode } = await child;
    return stderr || (exitCode === undefined && !child.pid ? shortMessage : '');
  };
  return makeSandbox(new Channel(child.stdin, child.stdout, lastWords), async () => {
    // The agent is PID 1 and leaves at the end of its input. If it is in the middle of something, it is killed.
    child.stdin.end();
    const impatience = setTimeout(() => child.kill('SIGKILL'), 1000);
    await child;
    clearTimeout(impatience);
  });
}

const checks = memo<void>();

export const namespace: Backend = {
  name: 'namespace',
  provides: [],
  tools: () => ['unshare', 'setpriv', 'mount', 'flock'],
  check: () =>
    checks('', async () => {
      if (process.platform !== 'linux') throw new MachineError('netproof needs Linux');
      await requireUserNamespaces();
    }),
  canEscape: async () => false,
  lacks: async (features, root) => [
    ...features.filter((feature) => feature === 'udev' && !runsUdev(root)),
    ...(await probeHostKernel('namespace', features, root, async () => startNamespace(root))),
  ],
  start: async (root) => startNamespace(root),
};
