import { readlinkSync } from 'node:fs';
import { readIfPresent } from './paths.ts';

function startTime(pid: number | string): string | undefined {
  const stat = readIfPresent(`/proc/${pid}/stat`);
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

const pidNamespace = () => readlinkSync('/proc/self/ns/pid').replace(/\D/g, '');

/** Names this process on what it leaves around. The start time tells it from a later process with the same id. */
export const ownerName = (): string => `${pidNamespace()}.${process.pid}.${startTime(process.pid)}`;

/** Whether that process is surely gone. One in another PID namespace cannot be seen, so it counts as alive. */
export function ownerIsGone(name: string): boolean {
  const [namespace, pid = '', started] = name.split('.');
  return namespace === pidNamespace() && /^\d+$/.test(pid) && startTime(pid) !== started;
}
