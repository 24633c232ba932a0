import { execa } from 'execa';
import { MachineError } from '../errors.ts';
import { type HostTool, requireTools } from './packages.ts';
import { isRoot, readIfPresent } from './paths.ts';

/** nobody. */
export const UNPRIVILEGED_ID = 65534;

/**
 * Enters a user namespace as `uid`, with every capability in it. Root first becomes nobody: mapped to root, a sandbox
 * could write the host's sysctls. It keeps CAP_SYS_ADMIN until then, which is what AppArmor's restriction asks for.
 */
export function enterUserNamespace(uid: number, flags: string[], asRoot = isRoot()): string[] {
  const stepDown = [
    `--reuid=${UNPRIVILEGED_ID}`,
    `--regid=${UNPRIVILEGED_ID}`,
    '--clear-groups',
    '--inh-caps=+sys_admin',
    '--ambient-caps=+sys_admin',
  ];
  return [...(asRoot ? stepDown : []), 'unshare', `--map-user=${uid}`, `--map-group=${uid}`, '--keep-caps', ...flags];
}

const SWITCHES = [
  { name: 'kernel.apparmor_restrict_unprivileged_userns', forbids: '1', allows: '0' },
  { name: 'kernel.unprivileged_userns_clone', forbids: '0', allows: '1' },
  { name: 'user.max_user_namespaces', forbids: '0', allows: '15000' },
];

const readSysctl = (name: string) => readIfPresent(`/proc/sys/${name.replace('.', '/')}`)?.trim();

export function howToAllowNamespaces(read = readSysctl): string {
  const culprit = SWITCHES.find(({ name, forbids }) => read(name) === forbids);
  if (culprit) return `To allow them: sudo sysctl -w ${culprit.name}=${culprit.allows}`;
  return 'In a container, start it with --privileged. --backend container and --backend vm do without them once the image is built';
}

export const SANDBOX_TOOLS: HostTool[] = ['unshare', 'setpriv', 'mount', 'pivot_root'];

export async function requireUserNamespaces(): Promise<void> {
  requireTools(SANDBOX_TOOLS, 'a sandbox');
  const trial = enterUserNamespace(1000, ['--mount', '--net', '--pid', '--fork', '--mount-proc', 'true']);
  const { failed, stderr } = await execa('setpriv', trial, { reject: false, cwd: '/' });
  if (failed)
    throw new MachineError(`user namespaces are forbidden here (${stderr.trim()}). ${howToAllowNamespaces()}`);
}
