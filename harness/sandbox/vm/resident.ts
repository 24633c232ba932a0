import { PassThrough } from 'node:stream';
import { MachineError, messageOf } from '../../support/errors.ts';
import { IdlePool } from '../../support/host/idle-pool.ts';
import { withDeadline } from '../../support/host/processes.ts';
import { quote } from '../../support/text.ts';
import { Channel } from '../channel.ts';
import type { Root } from '../image/image.ts';
import { hasProgram } from '../image/inspect.ts';
import { missingInVm } from '../kernel-features.ts';
import { sandboxArguments } from '../namespace/start.ts';
import { type Backend, makeSandbox, type Sandbox } from '../sandbox.ts';
import { vm } from './backend.ts';
import type { Qemu } from './qemu.ts';
import { restore } from './snapshot.ts';
import { virtualTime } from './virtual-time.ts';

/** A VM that stays up. `kernel` is what it said of its kernel before any sandbox ran. */
interface Resident extends Qemu {
  channel: Channel;
  kernel: string;
}

const LEAVING_MS = 10_000;

const hasUdev = (root: Root) => hasProgram(root.path, 'systemd-udevd');

const residents = new IdlePool<Resident>();

async function moveIn(root: Root, virtual: boolean): Promise<Resident> {
  const qemu = await restore(root, { resident: true, virtual });
  try {
    const channel = qemu.connect();
    const command = ['setpriv', ...sandboxArguments(root, hasUdev(root), true)].map(quote).join(' ');
    const { output } = await channel.must('prepare the VM', ['reseed', `SANDBOX=(${command})`, 'print_kernel']);
    return { ...qemu, channel, kernel: output };
  } catch (error) {
    await qemu.kill();
    throw error;
  }
}

/** The VM passes our bytes to the sandbox and back, so the sandbox has a channel like any other. */
async function start(root: Root, virtual = false): Promise<Sandbox> {
  const key = `${root.id} ${virtual}`;
  const resident = (await residents.take(key)) ?? (await moveIn(root, virtual));
  await resident.monitor.send('cont');
  const output = new PassThrough();
  let said = '';
  const relay = (data: Buffer) => {
    said = (said + data).slice(-2000);
    output.write(data);
  };
  const hosting = resident.channel.ask('host_sandbox', { timeoutMs: Number.POSITIVE_INFINITY, relay });
  let trouble: string | undefined;
  const ended = hosting.then(
    () => (trouble ??= said),
    (error) => (trouble = messageOf(error)),
  );
  // The request must be on its way before the sandbox's own bytes follow it.
  await resident.channel.sent;
  const channel = new Channel(
    resident.channel.input,
    output,
    async () => (trouble ??= await resident.channel.lastWords()),
  );
  void ended.then(() => output.end());

  const vacate = async () => {
    if (trouble !== undefined || !channel.leave()) throw new MachineError('the sandbox did not end well');
    await withDeadline(hosting, LEAVING_MS, () => new MachineError('the sandbox did not end'));
    const { output: kernel } = await resident.channel.ask('print_kernel', { timeoutMs: LEAVING_MS });
    if (kernel !== resident.kernel) throw new MachineError('the kernel has changed');
    // Idle, a VM in virtual time would leap for ever.
    await resident.monitor.send('stop');
  };
  const more = { hasLibraries: true, ...(virtual && { time: virtualTime(channel) }) };
  // A failure here shows in the next request too.
  if (virtual) void channel.ask('keep_busy').catch(() => undefined);
  return makeSandbox(channel, () => residents.putBack(key, resident, vacate()), more);
}

/** These take the privileges of a real root, or make their link outside the sandbox. */
const NEEDS_ROOT = /^(kind (fou|macsec)|qdisc teql)$/;

/** Namespaces in a VM that stays up, for scenarios that need no more than its kernel's drivers. */
export const residentVm: Backend = {
  ...vm,
  provides: ['drivers'],
  lacks: async (features, root) => [
    ...missingInVm(features),
    ...features.filter((feature) => NEEDS_ROOT.test(feature) || (feature === 'udev' && !hasUdev(root))),
  ],
  start,
};
