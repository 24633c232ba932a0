import { execa } from 'execa';
import { MachineError } from '../../errors.ts';
import { guestFile, SYSTEM_PATH } from '../../host/paths.ts';
import { memo, tethered } from '../../host/processes.ts';
import { enterUserNamespace, requireUserNamespaces } from '../../host/user-namespaces.ts';
import { HOST, type Root } from '../../image/image.ts';
import { Channel } from '../channel.ts';
import { probeHostKernel } from '../features.ts';
import { agentScript, type Backend, makeSandbox, type Sandbox } from '../sandbox.ts';

const NAMESPACES = ['--mount', '--net', '--pid', '--uts', '--ipc', '--fork', '--kill-child'];

/** As uid 0, networkd would try to change to an account that is not mapped. As any other, it keeps what it has. */
const NETWORKD_UID = 1000;

/** The image is reached as the working folder: whoever the sandbox runs as need not be able to walk its path. */
export function startNamespace(root: Root, uid = NETWORKD_UID): Sandbox {
  const enter = [
    'bash',
    '-c',
    guestFile('enter.sh'),
    'netproof-enter',
    root.name === HOST ? 'host' : 'image',
    agentScript('bare'),
  ];
  const child = execa(...tethered([...enterUserNamespace(uid, NAMESPACES), ...enter]), {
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
  lacks: (features, root) => probeHostKernel('namespace', features, root, async () => startNamespace(root)),
  start: async (root) => startNamespace(root),
};
