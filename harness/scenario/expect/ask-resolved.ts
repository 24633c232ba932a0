import { MachineError } from '../../support/errors.ts';
import { guestFile } from '../../support/host/paths.ts';
import { lastLines, lines, quote } from '../../support/text.ts';
import type { CommandResult, Probe } from './check.ts';

/** One probe for all the links or names of a key, so that resolved starts once for them. */
export const askResolved = (what: 'links' | 'names', subjects: string[]): Probe => ({
  command: `unshare --mount bash -c ${quote(guestFile('agent/resolved.sh'))} resolved ${what} ${subjects.map(quote).join(' ')}`,
  builtin: true,
});

/** What resolved said to one of the probe's questions. A resolved that did not run gives no verdict. */
export function replyOf<Data>({ status, stdout }: CommandResult, index: number): { data: Data } | { error: string } {
  const [, code, text = ''] = /^(\d+) (.*)/.exec(lines(stdout)[index] ?? '') ?? [];
  if (status !== 0 || code === undefined)
    throw new MachineError(`systemd-resolved could not be asked: ${lastLines(stdout, 4)}`);
  return code === '0' ? { data: JSON.parse(text).data } : { error: text.replace(/^Call failed: /, '') };
}
