import type { State } from '../../kernel/state.ts';
import { type Device, DUMP, readDump } from '../../kernel/wireguard.ts';
import type { ConfigFile } from '../../scenario/files.ts';
import { lastOfEach } from '../../support/text.ts';
import type { Machine } from '../machine/machine.ts';
import type { Settled } from '../settle/settle.ts';
import { racedLeases } from './stable-view.ts';
import { listSysctls, readSysctls } from './sysctls.ts';

/** All of a settled machine that two of them are compared by. */
export interface Reading {
  state: State;
  /** Every version of every file that it has had, since an entry may be left from any. */
  files: [string, ConfigFile][];
  /** The leases that its links raced for. */
  raced: string[];
  sysctls: Record<string, string>;
  wireguard: Record<string, Device>;
  /** The version of the image whose `ip` printed the state. */
  tools: number;
}

/** The timers of neighbours are left out, since settling shortens one. */
const SYSCTLS = listSysctls('--exclude-dir=neigh --exclude-dir=route /proc/sys/net/ipv[46]');

export async function readMachine(machine: Machine, { state }: Settled): Promise<Reading> {
  const tunnels = state.links.some(({ kind }) => kind === 'wireguard');
  const { output, sections } = await machine.channel.ask(`${SYSCTLS}; section wireguard; ${tunnels ? DUMP : ':'}`);
  const versions = [...machine.fileVersions, machine].flatMap(({ files }) => [...files]);
  const peers = [...machine.wiring.remotes.values()].flatMap(({ peer }) => peer ?? []);
  return {
    state,
    files: lastOfEach(versions, ([, file]) => file),
    raced: racedLeases(state, peers),
    sysctls: readSysctls(output),
    wireguard: readDump(sections.get('wireguard') ?? ''),
    tools: machine.imageVersion,
  };
}
