import type { Duplex } from 'node:stream';
import { execa } from 'execa';
import { keepNodeAlive, withParentDeathSignal } from '../../support/host/processes.ts';
import { lastLines } from '../../support/text.ts';
import { Channel } from '../channel.ts';
import { chooseAccelerator, killOnKvmFault } from './accelerator.ts';
import { Monitor } from './monitor.ts';
import { BOOTED, MEMORY, machineOptions, QEMU } from './qemu-options.ts';

/** Guessed stack frames and registers, which would push the reason for a panic out of the last lines. */
const TRACE_DETAIL = /^\[[ \d.]+\] ( \? |(R[A-Z\d]{2}|Code): ).*\n/gm;

export interface Qemu {
  monitor: Monitor;
  /** Opens the channel. The guest must be running, or what we write is lost. */
  connect(): Channel;
  kill(): Promise<unknown>;
  /** Whether Node waits for it before it leaves. */
  keepNodeAlive(hold: boolean): void;
}

/** A booting VM writes to the memory file. A restored one maps it privately, so that it starts fresh every time. */
export async function launch(folder: string, mode: 'boot' | 'restore', flavour = BOOTED): Promise<Qemu> {
  const memory = `memory-backend-file,id=memory,size=${MEMORY},mem-path=memory,share=${mode === 'boot' ? 'on' : 'off'}`;
  const command = [
    QEMU,
    ...machineOptions(await chooseAccelerator(), flavour),
    '-object',
    memory,
    ...(mode === 'restore' ? ['-incoming', 'defer'] : []),
  ];
  const child = execa(...withParentDeathSignal(command), {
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
    });
  }
  killOnKvmFault(child);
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
  return {
    monitor,
    connect: () => new Channel(child.stdin, child.stdout, lastWords),
    kill,
    keepNodeAlive: (hold) => keepNodeAlive(child, hold),
  };
}
