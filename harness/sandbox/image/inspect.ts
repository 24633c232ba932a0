import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { join, posix } from 'node:path';
import { SYSTEM_PATH } from '../../support/host/paths.ts';

/** Finds a path in a root file system, following its links as they would lead from inside. */
export function resolveIn(root: string, path: string): string | undefined {
  const pending = path.split('/');
  let reached = '/';
  for (let part = pending.shift(), hops = 0; part !== undefined; part = pending.shift()) {
    const next = posix.join(reached, part);
    try {
      if (!lstatSync(join(root, next)).isSymbolicLink()) reached = next;
      else if (++hops > 40) return undefined;
      else {
        const target = readlinkSync(join(root, next));
        if (target.startsWith('/')) reached = '/';
        pending.unshift(...target.split('/'));
      }
    } catch {
      return undefined;
    }
  }
  return join(root, reached);
}

const findIn = (root: string, folders: string[], name: string) =>
  folders.map((folder) => resolveIn(root, `${folder}/${name}`)).find(Boolean);

const SYSTEMD_FOLDERS = ['/usr/local/lib/systemd', '/usr/lib/systemd', '/lib/systemd'];

/** The host's /usr/local is hidden from a sandbox. */
export const findProgram = (root: string, name: string): string | undefined =>
  findIn(
    root,
    [...SYSTEM_PATH.split(':'), ...SYSTEMD_FOLDERS].filter((folder) => root !== '/' || !folder.includes('local')),
    name,
  );

export const hasProgram = (root: string, name: string): boolean => findProgram(root, name) !== undefined;

/** networkd has no `--version` before 257, but names the versioned library that it was linked with. */
export function networkdVersion(root: string): number | undefined {
  const binary = findIn(root, SYSTEMD_FOLDERS.slice(root === '/' ? 1 : 0), 'systemd-networkd');
  const version = binary && /(?:libsystemd-shared-|\0systemd )(\d{3})/.exec(readFileSync(binary, 'latin1'))?.[1];
  return version ? Number(version) : undefined;
}

/** The programs that we run in an image, and what is lost without each. */
export const PROGRAMS = {
  essential: ['systemd-networkd', 'bash', 'ip', 'mount', 'umount', 'unshare', 'nsenter', 'timeout'],
  optional: {
    bridge: 'fdb and vlans',
    tc: 'qdiscs and classes',
    dnsmasq: 'DHCP and router advertisement peers',
    ping: 'reachable',
    'systemd-resolved': 'resolved and resolves',
    wg: 'wireguard',
    networkctl: 'reload and reconfigure',
    'dbus-daemon': 'reload and reconfigure in a namespace',
    systemd: 'the container and VM backends',
    udevadm: 'the container and VM backends',
    'systemd-udevd': '.link files, sysctl.d and restart',
    find: 'seeing what a run step wrote',
    setpriv: "a peer's networkd in a container or a VM",
    chrt: 'long waits in virtual time',
    script: 'netproof shell',
    hostname: "the sandbox's fixed host name",
  },
};
