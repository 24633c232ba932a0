import { appendFile, copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Nic } from '../../harness/scenario/scenario.ts';
import { folderOf, type Parts } from './parts.ts';
import { FIRST_PROCESS, quote, Shell } from './shell.ts';

const MODPROBE = `#!/bin/sh
exec /kmod/ld-linux-x86-64.so.2 --library-path /kmod /kmod/modprobe "$@"`;

const diskName = (index: number) => `/dev/vd${String.fromCharCode(97 + index)}`;

/** What an initrd does: it mounts the root, which here also gets the kernel's modules and a modprobe. */
export const initOf = ({ others }: Parts, virtio: Nic[]): string => `#!/bin/busybox sh
set -e
/bin/busybox --install -s /bin
mkdir -p /dev /proc /sys /lower /changes /new /sbin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
echo ${quote(MODPROBE)} >/sbin/modprobe
chmod +x /sbin/modprobe
/sbin/modprobe -a virtio_blk erofs overlay ${virtio.length > 0 ? 'virtio_net' : ''}
mount -t erofs -o ro ${diskName(0)} /lower
mount -t tmpfs tmpfs /changes
mkdir /changes/upper /changes/work
mount -t overlay -o lowerdir=/lower,upperdir=/changes/upper,workdir=/changes/work overlay /new
${[...others.keys()].map((name, index) => `mkdir -p /new${folderOf(name)}; mount -t erofs -o ro ${diskName(index + 1)} /new${folderOf(name)}`).join('\n')}
for folder in /kmod /lib/modules; do mkdir -p /new$folder; mount --bind $folder /new$folder; done
[ -e /new/sbin/modprobe ] || cp /sbin/modprobe /new/sbin/modprobe
for folder in dev proc sys; do mount --move /$folder /new/$folder; done
cd /new
exec <>$(echo dev/vport*) >&0
mount --move . /
exec chroot . /bin/bash -c ${quote(FIRST_PROCESS)}
`;

/** A cpio archive of one program. The kernel unpacks one archive after another. */
function archiveOf(name: string, text: string): string {
  const padded = (part: string) => part.padEnd(Math.ceil(part.length / 4) * 4, '\0');
  const entry = (path: string, mode: number, data: string) => {
    const fields = [1, mode, 0, 0, 1, 0, data.length, 0, 0, 0, 0, path.length + 1, 0];
    return padded(`070701${fields.map((each) => each.toString(16).padStart(8, '0')).join('')}${path}\0`) + padded(data);
  };
  return entry(name, 0o100755, text) + entry('TRAILER!!!', 0, '');
}

/** The MAC of the card at the far end of a virtio NIC's cable. */
export const socketMac = ({ number }: Nic): string => `02:00:00:00:fe:${number.toString(16).padStart(2, '0')}`;

/** `Path=` and the names that udev makes follow from the PCI slot, so the cards are where netproof has them. */
const FIRST_SLOT = 8;

/** Two cards and a cable between them, which leads nowhere else. */
const cable = (nic: Nic) =>
  [nic.mac, socketMac(nic)].flatMap((mac, end) => {
    const [id, slot] = [`nic${nic.number}end${end}`, FIRST_SLOT + 2 * nic.number + end];
    return [
      '-netdev',
      `hubport,id=${id},hubid=${nic.number}`,
      '-device',
      `virtio-net-pci,netdev=${id},mac=${mac},addr=${slot.toString(16)},romfile=`,
    ];
  });

export async function writeInitrd(parts: Parts, virtio: Nic[], folder: string): Promise<void> {
  await copyFile(join(await parts.kernel(), 'modules.cpio'), join(folder, 'initrd'));
  await appendFile(join(folder, 'initrd'), archiveOf('init', initOf(parts, virtio)));
}

/** An emulated machine with no uplink. `folder` has its initrd. */
export async function commandLine({ system, others, kernel }: Parts, virtio: Nic[], folder: string): Promise<string[]> {
  const disks = await Promise.all([system, ...others.values()].map((each) => each.disk()));
  return [
    ['qemu-system-x86_64', '-nodefaults', '-no-user-config', '-no-reboot', '-display', 'none', '-nic', 'none'],
    ['-accel', 'tcg,tb-size=192', '-cpu', 'qemu64,+rdrand', '-m', '512M'],
    ['-kernel', join(await kernel(), 'vmlinuz'), '-initrd', join(folder, 'initrd')],
    // With `norandmaps`, the emulator translates each library only once.
    ['-append', 'console=ttyS0 quiet panic=-1 net.ifnames=0 fb_tunnels=none mitigations=off no_timer_check norandmaps'],
    disks.flatMap((disk) => ['-drive', `file=${disk},format=raw,if=virtio,readonly=on,file.locking=off`]),
    ['-chardev', 'stdio,id=shell,signal=off', '-device', 'virtio-serial', '-device', 'virtserialport,chardev=shell'],
    ['-serial', 'null'],
    virtio.flatMap(cable),
  ].flat();
}

/** Switches on a VM. `scratch` is a folder that may go once it has booted. */
export async function vm(parts: Parts, virtio: Nic[], scratch: string): Promise<Shell> {
  await writeInitrd(parts, virtio, scratch);
  return new Shell(await commandLine(parts, virtio, scratch), 'by a signal');
}
