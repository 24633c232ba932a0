import type { State } from '../../kernel/state.ts';
import { type Device, DUMP, readDump } from '../../kernel/wireguard.ts';
import type { ConfigFile } from '../../scenario/files.ts';
import { lastOfEach, lines } from '../../support/text.ts';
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
  /** The links whose MAC the kernel has drawn. */
  randomMacs: string[];
  sysctls: Record<string, string>;
  wireguard: Record<string, Device>;
  /** The version of the image whose `ip` printed the state. */
  tools: number;
}

/** The timers of neighbours are left out, since settling shortens one. */
const SYSCTLS = listSysctls('--exclude-dir=neigh --exclude-dir=route /proc/sys/net/ipv[46]');

const RANDOM_MACS = 'grep -lsx 1 /sys/class/net/*/addr_assign_type';

/** A bridge that has taken a port's MAC still says that its own is random. */
function randomMacsIn({ links }: State, listed: string): string[] {
  const names = lines(listed).map((path) => path.split('/').at(-2));
  return links
    .filter(({ ifname }) => names.includes(ifname))
    .filter(({ ifname, address }) => !links.some((port) => port.master === ifname && port.address === address))
    .map(({ ifname }) => ifname);
}

export async function readMachine(machine: Machine, { state }: Settled): Promise<Reading> {
  const tunnels = state.links.some(({ kind }) => kind === 'wireguard');
  const { output, sections } = await machine.channel.ask(
    `${SYSCTLS}; section macs; ${RANDOM_MACS}; section wireguard; ${tunnels ? DUMP : ':'}`,
  );
  const versions = [...machine.fileVersions, machine].flatMap(({ files }) => [...files]);
  const peers = [...machine.wiring.remotes.values()].flatMap(({ peer }) => peer ?? []);
  return {
    state,
    files: lastOfEach(versions, ([, file]) => file),
    raced: racedLeases(state, peers),
    randomMacs: randomMacsIn(state, sections.get('macs') ?? ''),
    sysctls: readSysctls(output),
    wireguard: readDump(sections.get('wireguard') ?? ''),
    tools: machine.imageVersion,
  };
}
