import { readdirSync, readFileSync } from 'node:fs';
import { engine, OWNER_LABEL } from '../harness/sandbox/engine/engine.ts';
import { readIfPresent } from '../harness/support/host/paths.ts';

export interface Process {
  pid: number;
  parent: number;
  name: string;
}

/** Undefined once it has ended, whether or not it was waited for. */
function processOf(pid: number | string): Process | undefined {
  const [, name = '', state, parent] = /\((.*)\) (\S) (\d+)/s.exec(readIfPresent(`/proc/${pid}/stat`) ?? '') ?? [];
  return state && state !== 'Z' ? { pid: Number(pid), parent: Number(parent), name } : undefined;
}

export const isAlive = ({ pid }: Process): boolean => processOf(pid) !== undefined;

export const processes = (): Process[] =>
  readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) && processOf(name)) || []);

export function descendants(pid: number, all = processes()): Process[] {
  return all.filter(({ parent }) => parent === pid).flatMap((each) => [each, ...descendants(each.pid, all)]);
}

/** The processes above ours. One of them takes in whatever a child of ours leaves running. */
export function ancestors(pid = process.ppid): number[] {
  return pid === 0 ? [] : [pid, ...ancestors(processOf(pid)?.parent ?? 0)];
}

export const hostNetwork = (): string[] =>
  ['/proc/net/route', '/proc/net/if_inet6', '/proc/sys/net/ipv4/ip_forward']
    .map((file) => readFileSync(file, 'utf8'))
    .concat(readdirSync('/sys/class/net'));

/** The containers that a run of netproof made. */
export async function containersOf(pid: number): Promise<string[]> {
  const ours = await (await engine()).docker.listContainers({ all: true, filters: { label: [OWNER_LABEL] } });
  return ours.filter(({ Labels }) => Labels[OWNER_LABEL]?.includes(`.${pid}.`)).map(({ Id }) => Id);
}
