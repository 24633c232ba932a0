import type { EventEmitter } from 'node:events';
import { MachineError } from '../../support/errors.ts';

/** Why this machine can never have the VM, whatever is installed on it. */
export function whyNeverVm(): string | undefined {
  if (process.arch !== 'x64') return 'the VM backend needs an x86-64 machine';
  return process.env.NETPROOF_NO_VM === '1' ? 'NETPROOF_NO_VM turns the VM backend off' : undefined;
}

export function requireVmPossible(): void {
  const why = whyNeverVm();
  if (!why) return;
  // This is how the test suite learns which of its tests need the VM.
  (process as EventEmitter).emit('netproof:no-vm');
  throw new MachineError(why);
}
