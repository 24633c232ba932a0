import { statSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { execa } from 'execa';
import { which } from '../../host/paths.ts';
import { tethered } from '../../host/processes.ts';
import { lastLines } from '../../text.ts';
import { Channel } from '../channel.ts';
import { Monitor } from './monitor.ts';

export const QEMU = 'qemu-system-x86_64';

const MEMORY = '640M';

/** With `norandmaps`, programs share their libraries' addresses, so an emulator translates that code only once. */
const KERNEL_COMMAND_LINE =
  'console=ttyS0 quiet panic=-1 net.ifnames=0 fb_tunnels=none mitigations=off no_timer_check norandmaps init_on_alloc=0';

/** Guessed stack frames and registers, which would push the reason for a panic out of the last lines. */
const TRACE_DETAIL = /^\[[ \d.]+\] ( \? |(R[A-Z\d]{2}|Code): ).*\n/gm;

/** QEMU says this and stays, with the guest stopped. */
export const KVM_FAULT = /KVM( internal error|: entry failed|: unknown exit).*|kvm run failed.*/;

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

export interface Qemu {
  monitor: Monitor;
  /** Opens the channel. The guest must be running, or what we write is lost. */
  connect(): Channel;
  kill(): Promise<unknown>;
}

/** A booting VM writes to the memory file. A restored one maps it privately, so that it starts fresh every time. */
export async function launch(folder: string, mode: 'boot' | 'restore', accelerator: Accelerator): Promise<Qemu> {
  const memory = `memory-backend-file,id=memory,size=${MEMORY},mem-path=memory,share=${mode === 'boot' ? 'on' : 'off'}`;
  const command = [
    QEMU,
    ...machineOptions(accelerator),
    '-object',
    memory,
    ...(mode === 'restore' ? ['-incoming', 'defer'] : []),
  ];
  const child = execa(...tethered(command), {
    cwd: folder,
    detached: true,
    reject: false,
    buffer: false,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe', 'pipe'],
  });
  let said = '';
  for (const stream of [child.stderr, child.stdio[4]]) {
    stream.on('data', (data) => {
      said = (said + data).slice(-16_000);
      if (stream === child.stderr && KVM_FAULT.test(String(data))) child.kill('SIGKILL');
    });
  }
  const kill = () => {
    child.kill('SIGKILL');
    return child;
  };
  const lastWords = async () => {
    await kill();
    return lastLines(said.replaceAll('\r', '').replace(TRACE_DETAIL, ''), 25);
  };
  const monitor = new Monitor(child.stdio[3] as Duplex, lastWords);
  await monitor.send('qmp_capabilities');
  return { monitor, connect: () => new Channel(child.stdin, child.stdout, lastWords), kill };
}
