import { constants, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa, type Subprocess } from 'execa';
import { kernelRecipe } from '../../../images/kernel.ts';
import { canAccess, readIfPresent } from '../../support/host/paths.ts';
import { memo, progress, withParentDeathSignal } from '../../support/host/processes.ts';
import { built } from '../image/build.ts';
import { cached, digest, entriesOf, entryFolder, removeEntry } from '../image/cache.ts';
import { type Accelerator, baseOptions, QEMU, qemuBuild } from './qemu-options.ts';

/** Emulation needs about 4 s, so a KVM that needs longer than this is no gain. */
const TRIAL_MS = 30_000;

/** QEMU says this and stays, with the guest stopped. */
const KVM_FAULT = /KVM( internal error|: entry failed|: unknown exit).*|kvm run failed.*/;

export function killOnKvmFault(qemu: Pick<Subprocess, 'stderr' | 'kill'>): void {
  qemu.stderr?.on('data', (data) => KVM_FAULT.test(String(data)) && qemu.kill('SIGKILL'));
}

/**
 * Boots the kernel in `folder` with no disk, up to the panic that this must end in. Returns what went wrong instead, if
 * anything did.
 */
export async function tryBoot(accelerator: Accelerator, folder: string, qemu = QEMU): Promise<string | undefined> {
  const child = execa(...withParentDeathSignal([qemu, ...baseOptions(accelerator), '-serial', 'stdio']), {
    cwd: folder,
    stdin: 'ignore',
    all: true,
    reject: false,
    timeout: TRIAL_MS,
    killSignal: 'SIGKILL',
  });
  killOnKvmFault(child);
  const { all, stderr, timedOut } = await child;
  if (all.includes('Unable to mount root')) return undefined;
  if (timedOut) return `no boot within ${TRIAL_MS / 1000} s`;
  return KVM_FAULT.exec(stderr)?.[0] ?? (stderr.split('\n').at(-1) || 'the kernel did not boot');
}

const mayOpenKvm = () => canAccess('/dev/kvm', constants.R_OK | constants.W_OK);

/** A cache can be carried to another machine, so a trial holds for one boot of the host. */
const trialFolder = () =>
  entryFolder('trials', `kvm-${digest(readIfPresent('/proc/sys/kernel/random/boot_id') ?? '', qemuBuild())}`);

const troubleWithKvm = () => readIfPresent(join(trialFolder(), 'trouble'));

const choices = memo<Accelerator>();

/** KVM where it can run our kernel. Under some hypervisors `/dev/kvm` opens, and then fails in the first seconds of a boot. */
export const chooseAccelerator = (): Promise<Accelerator> =>
  choices('', async () => {
    if (!mayOpenKvm()) return 'tcg';
    const kernel = await built(kernelRecipe);
    await cached(trialFolder(), 'the trial of KVM', async (draft) => {
      const trouble = await tryBoot('kvm', kernel.folder);
      if (trouble) progress(`KVM cannot run a VM here (${trouble}), so QEMU will emulate`);
      writeFileSync(join(draft, 'trouble'), trouble ?? '');
      for (const stale of entriesOf('trials', 'kvm')) await removeEntry(stale);
    });
    return troubleWithKvm() ? 'tcg' : 'kvm';
  });

/** What is known without building or booting anything. */
export function describeAccelerator(): string {
  if (!mayOpenKvm()) return 'QEMU, emulating: there is no /dev/kvm to use';
  const trouble = troubleWithKvm();
  if (trouble === undefined) return 'QEMU, which will try KVM before the first VM';
  return trouble ? `QEMU, emulating: KVM cannot run a VM here (${trouble})` : 'QEMU with KVM';
}
