import { statSync } from 'node:fs';
import { which } from '../../host/paths.ts';

export const QEMU = 'qemu-system-x86_64';

export const MEMORY = '640M';

/** With `norandmaps`, programs share their libraries' addresses, so an emulator translates that code only once. */
const KERNEL_COMMAND_LINE =
  'console=ttyS0 quiet panic=-1 net.ifnames=0 fb_tunnels=none mitigations=off no_timer_check norandmaps init_on_alloc=0';

export type Accelerator = 'kvm' | 'tcg';

/** Upgrading QEMU replaces its program file. */
export function qemuBuild(): string {
  const { size, mtimeMs } = statSync(which(QEMU) ?? QEMU);
  return `${size} ${mtimeMs}`;
}

/** A kernel on a machine with no NIC and no network back end. Paths are relative, so that none needs QEMU's quoting. */
export const baseOptions = (accelerator: Accelerator): string[] =>
  [
    ['-nodefaults', '-no-user-config', '-no-reboot', '-display', 'none', '-nic', 'none'],
    ['-accel', accelerator, '-cpu', 'qemu64,+rdrand', '-m', MEMORY],
    ['-kernel', 'vmlinuz', '-append', KERNEL_COMMAND_LINE],
  ].flat();

/** All that a saved VM and its restores must agree on. */
export const machineOptions = (accelerator: Accelerator): string[] =>
  [
    baseOptions(accelerator),
    ['-machine', 'pc,memory-backend=memory', '-initrd', 'initrd'],
    ['-drive', 'file=root.erofs,format=raw,if=virtio,readonly=on,file.locking=off'],
    [
      '-chardev',
      'stdio,id=channel,signal=off',
      '-device',
      'virtio-serial',
      '-device',
      'virtserialport,chardev=channel',
    ],
    ['-chardev', 'socket,id=monitor,fd=3', '-mon', 'monitor,mode=control'],
    ['-chardev', 'socket,id=console,fd=4', '-serial', 'chardev:console'],
  ].flat();
