import { folderOf, type Parts } from './parts.ts';
import { FIRST_PROCESS, quote, Shell } from './shell.ts';

const CAPABILITIES = 'SYS_ADMIN,SYS_PTRACE,NET_ADMIN,NET_RAW,NET_BROADCAST';

/**
 * udev's unit starts only where /sys is writable. Of all that is below /sys and /proc/sys, only what belongs to the
 * container's own network namespace and control group stays so.
 */
const MOUNTS = `set -e
grep -q '^0::.*libpod' /proc/self/cgroup || { echo 'Podman gave it no cgroup2 group of its own' >&2; exit 1; }
mount --bind /proc/sys/net /proc/sys/net
mount -o remount,bind,rw /proc/sys/net
umount --recursive /sys
mount -t sysfs sysfs /sys
for folder in /sys/*; do mount --bind -o ro $folder $folder; done
mount --bind /sys/devices/virtual/net /sys/devices/virtual/net
mount -o remount,bind,rw /sys/devices/virtual/net
unshare --cgroup mount -t cgroup2 cgroup2 /sys/fs/cgroup
umount /etc/hostname
cd /proc/sys/net
echo 0 | tee ipv4/conf/{all,default}/{forwarding,rp_filter} ipv6/conf/{all,default}/disable_ipv6 >/dev/null
cd /`;

/** Switches on a container with no network. It needs root. */
export async function container({ system, others }: Parts): Promise<Shell> {
  const volumes: string[] = [];
  for (const [name, other] of others) volumes.push(`--volume=${await other.folder()}:${folderOf(name)}:ro`);
  const command = [
    ['podman', 'run', '--rm', '--interactive', '--network=none', '--cgroupns=host', '--log-driver=none'],
    ['--systemd=false', '--no-hosts', '--hostname=netproof', '--timeout=7200', `--cap-add=${CAPABILITIES}`],
    ['--security-opt=apparmor=unconfined', '--security-opt=label=disable', '--device=/dev/net/tun'],
    ['--ulimit=nofile=1024:4096', '--ulimit=nproc=4096:4096', ...volumes],
    ['--rootfs', `${await system.folder()}:O`],
    ['/bin/bash', '-c', `${MOUNTS}\nexec unshare --cgroup bash -c ${quote(FIRST_PROCESS)}`],
  ];
  return new Shell(command.flat(), 'by itself');
}
