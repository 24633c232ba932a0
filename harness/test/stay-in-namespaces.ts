import { onTestFinished, vi } from 'vitest';
import { PROVEN } from '../sandbox/proven/registry.ts';

/** For a test of the harness that reaches into its sandbox, with commands or files that would send a scenario to a boot. */
export function stayInNamespaces() {
  const spy = vi.spyOn(PROVEN, 'has').mockReturnValue(true);
  onTestFinished(() => spy.mockRestore());
}
