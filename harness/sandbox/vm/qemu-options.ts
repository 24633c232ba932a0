import { statSync } from 'node:fs';
import { which } from '../../support/host/paths.ts';

export const QEMU = 'qemu-system-x86_64';

export const MEMORY = '640M';

/** The store of translated code would otherwise grow to 1 GB. */
const EMULATION = 'tcg,tb-size=128';

/** With `norandmaps`, programs share their libraries' addresses, so an emulator translates that code only once. */
const KERNEL_COMMAND_LINE =
  'console=ttyS0 quiet panic=-1 net.ifnames=0 fb_tunnels=none mitigations=off no_timer_check norandmaps init_on_alloc=0';

/** What a VM is for. */
export interface Flavour {
  /** It stays up and holds one sandbox of namespaces after another. Otherwise it runs systemd for one scenario. */
  resident: boolean;
  /** Its clock counts instructions. */
  virtual: boolean;
  /** It is saved before systemd starts, and boots the image's default target with the scenario's files in place. */
  cold?: boolean;
}

export const BOOTED: Flavour = { resident: false, virtual: false };

export const nameOf = ({ resident, virtual, cold }: Flavour): string =>
  `${resident ? 'resident' : cold ? 'cold' : 'booted'}${virtual ? '_virtual' : ''}`;

/** Each of the kernel's periodic timers costs real time in a long wait. */
const QUIET_KERNEL =
  'netproof=virtual noautogroup nowatchdog tsc=reliable sysctl.vm.compaction_proactiveness=0 sysctl.vm.dirty_writeback_centisecs=0';

/** These make new processes and namespaces cheaper, and leave the network as it is. */
const LEAN_KERNEL =
  'rcupdate.rcu_expedited=1 preempt=none cgroup_disable=memory lsm=capability audit=0 hardened_usercopy=off randomize_kstack_offset=off';

/** An instruction counts 8 ns, which is about what it takes, and an idle guest leaps to its next timer. */
const VIRTUAL_TIME = ['-icount', 'shift=3,sleep=off', '-rtc', 'clock=vm'];

export type Accelerator = 'kvm' | 'tcg';

/** Upgrading QEMU replaces its program file. */
export function qemuBuild(): string {
  const { size, mtimeMs } = statSync(which(QEMU) ?? QEMU);
  return `${size} ${mtimeMs}`;
}

/** A kernel on a machine with no NIC and no network back end. Paths are relative, so that none needs QEMU's quoting. */
export const baseOptions = (accelerator: Accelerator, flavour = BOOTED): string[] =>
  [
    ['-nodefaults', '-no-user-config', '-no-reboot', '-display', 'none', '-nic', 'none'],
    flavour.virtual ? ['-accel', EMULATION, ...VIRTUAL_TIME] : ['-accel', accelerator === 'kvm' ? 'kvm' : EMULATION],
    ['-cpu', 'qemu64,+rdrand', '-m', MEMORY],
    [
      '-kernel',
      'vmlinuz',
      '-append',
      [
        KERNEL_COMMAND_LINE,
        flavour.resident ? LEAN_KERNEL : [],
        flavour.virtual ? QUIET_KERNEL : [],
        flavour.cold ? 'netproof=cold' : [],
      ]
        .flat()
        .join(' '),
    ],
  ].flat();

/** All that a saved VM and its restores must agree on. */
export const machineOptions = (accelerator: Accelerator, flavour: Flavour): string[] =>
  [
    baseOptions(accelerator, flavour),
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
