import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { stringify } from 'yaml';
import { packageRoot, readIfPresent } from '../harness/support/host/paths.ts';
import { scratch } from '../harness/support/host/temporary-folders.ts';

export const STATIC_FILE = '[Match]\nName=eth0\n[Network]\nAddress=192.0.2.10/24\nGateway=192.0.2.1\n';

export const STATIC = {
  files: { '10-eth0.network': STATIC_FILE },
  expect: { routes: ['default via 192.0.2.1 dev eth0'] },
};

/** It needs the VM's kernel wherever the host has no dummy links. */
export const WITH_A_DUMMY = {
  links: [],
  files: {
    '10-dummy0.netdev': '[NetDev]\nName=dummy0\nKind=dummy\n',
    '10-dummy0.network': STATIC_FILE.replace('eth0', 'dummy0'),
  },
  expect: { routes: ['default via 192.0.2.1 dev dummy0'] },
};

export const WORK = scratch('bench').path;

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function medianOf(count: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < count) values.push(await measure());
  return median(values);
}

/** A folder with these files. */
export function folderOf(name: string, files: Record<string, string>): string {
  const folder = join(WORK, name);
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

/** A folder of copies of one scenario. */
export function copies(name: string, count: number, scenario: object = STATIC): string {
  const text = stringify(scenario);
  const files = Array.from({ length: count }, (_, index) => [`${index}.scenario.yaml`, text]);
  return folderOf(`${name}-${count}`, Object.fromEntries(files));
}

/** Runs a Node program that must end with that code, and returns its time and its peak resident memory. */
export async function node(
  args: string[],
  cwd = packageRoot,
  exitCode = 0,
): Promise<{ ms: number; megabytes: number }> {
  const child = execa(process.execPath, args, { cwd, reject: false });
  let megabytes = 0;
  const watcher = setInterval(() => {
    const peak = /VmHWM:\s+(\d+)/.exec(readIfPresent(`/proc/${child.pid}/status`) ?? '')?.[1];
    megabytes = Math.max(megabytes, Number(peak ?? 0) / 1024);
  }, 100);
  const ms = await timed(() => child).finally(() => clearInterval(watcher));
  const { exitCode: found, escapedCommand, stdout, stderr } = await child;
  if (found !== exitCode) throw new Error(`${escapedCommand} ended with ${found}:\n${stdout}\n${stderr}`);
  return { ms, megabytes };
}

export const BIN = join(packageRoot, 'harness/bin.js');

export const netproof = (...args: string[]) => node([BIN, ...args]);

export const report = (what: string, figure: string): void => console.log(`${what.padEnd(58)} ${figure}`);

export function complain(text: string): void {
  console.log(text);
  process.exitCode = 1;
}

export const readBenchFile = (name: string): string => readFileSync(join(packageRoot, 'bench', name), 'utf8');

/** Runs the parts named on the command line, or all of them. */
export async function runParts(
  parts: Record<string, () => Promise<void>>,
  named = process.argv.slice(2),
): Promise<void> {
  const names = named.length > 0 ? named : Object.keys(parts);
  for (const name of names) {
    const part = parts[name];
    if (!part) throw new Error(`no part "${name}"; there are ${Object.keys(parts).join(', ')}`);
    await part();
  }
}
