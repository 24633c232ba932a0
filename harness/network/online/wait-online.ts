import type { State } from '../../kernel/state.ts';
import { serverAddress } from '../../scenario/expect/networkd-values.ts';
import type { Files } from '../../scenario/files.ts';
import { isForWaitOnline, UNIT, UNIT_FOLDERS } from '../../scenario/wait-online-unit.ts';
import { guestFile } from '../../support/host/paths.ts';
import { lines, quote } from '../../support/text.ts';
import type { Machine } from '../machine/machine.ts';
import { type Invocation, planOf } from './service-file.ts';

/** A link that wait-online waits for. */
export interface BlockingLink {
  link: string;
  /** In the program's words. */
  why: string;
  /** Another link that came online would do in its place. */
  replaceable: boolean;
}

/** With `online: false` and no blocking links, it waits because no link counts. */
export type Answer =
  { online: true } | { online: false; blockingLinks: BlockingLink[] } | { online: 'unknown'; why: string };

async function ask(machine: Machine, command: string): Promise<string> {
  const script = `${guestFile('agent/wait-online.sh')}\n${command}`;
  const [result] = await machine.probe([{ command: script, builtin: true }], true);
  return result?.stdout ?? '';
}

/** The renderer's files, and over them the sandbox's and the scenario's. */
async function unitFiles(machine: Machine): Promise<Files> {
  const patterns = UNIT_FOLDERS.map((folder) => `${folder}/${UNIT}{,.d/*.conf}`);
  const found = (await ask(machine, `print_units ${patterns.join(' ')}`)).split('\n\f').slice(1);
  return new Map([
    ...(machine.given.renderedUnits ?? []),
    ...found.map((text) => {
      const [path = '', ...rows] = text.split('\n');
      return [path, { content: Buffer.from(rows.join('\n').trimEnd()) }] as const;
    }),
    ...[...machine.files].filter(([path]) => isForWaitOnline(path)),
  ]);
}

const COMPLAINT = /^(\S+): (.*(?:being processed|not yet been processed|not in range|No (?:routable )?IPv[46]).*?)\.?$/;

/** The log only names the links. The verdict never rests on its wording. */
const complaintsIn = (log: string[]) =>
  log.flatMap((line) => {
    const [, missing] = /^still waiting for (\S+)/.exec(line) ?? [];
    if (missing) return [{ link: missing, why: 'there is no such link' }];
    const [, link, why] = COMPLAINT.exec(line) ?? [];
    return link && why ? [{ link, why }] : [];
  });

/** The same run with a link left out, unless that leaves it nothing to wait for. */
function without(link: string, invocation: Invocation, { links }: State): Invocation | undefined {
  const { interfaces, options } = invocation;
  if (interfaces.length === 0) return { ...invocation, options: [...options, `--ignore=${link}`] };
  const names = [link, links.find(({ ifname }) => ifname === link)?.altnames].flat();
  const left = interfaces.filter((each) => !names.includes(each.split(':')[0]));
  return left.length > 0 && left.length < interfaces.length ? { ...invocation, interfaces: left } : undefined;
}

/** The program stops at the first link that it finds wanting, in no fixed order, so it is asked again without that one. */
async function run(machine: Machine, state: State, invocation: Invocation): Promise<Answer> {
  const { program, interfaces, options } = invocation;
  const words = [program, ...interfaces.map((each) => `--interface=${each}`), ...options];
  const seconds = Math.ceil(machine.scenario.timeoutMs / 1000);
  const [verdict, ...log] = lines(await ask(machine, `try_wait_online ${seconds} ${words.map(quote).join(' ')}`));
  if (verdict === '0') return { online: true };
  if (verdict?.startsWith('slow'))
    return { online: 'unknown', why: `wait-online came to no verdict in ${seconds} s (${verdict}): ${log.at(-1)}` };
  // A drop-in's own short time-out may end it before we look.
  if (verdict !== 'waits' && !log.some((line) => /^(Timeout occurred|Event loop failed: .*timed out)/.test(line)))
    return { online: 'unknown', why: `wait-online ends with status ${verdict}: ${log.at(-1) ?? 'it says nothing'}` };

  const complaints = complaintsIn(log).filter(
    ({ link }) => interfaces.length > 0 || state.networkd[link]?.setup !== 'unmanaged',
  );
  if (options.includes('--any'))
    return { online: false, blockingLinks: complaints.map((each) => ({ ...each, replaceable: true })) };
  const last = complaints.at(-1);
  if (!last || options.includes(`--ignore=${last.link}`)) return { online: false, blockingLinks: [] };
  // The program passes over a configured link that is not online, as long as another one is.
  const replaceable = interfaces.length === 0 && !last.why.includes('processed');
  const rest = without(last.link, invocation, state);
  const others = rest && (await run(machine, state, rest));
  return {
    online: false,
    blockingLinks: [{ ...last, replaceable }, ...(others?.online === false ? others.blockingLinks : [])],
  };
}

/** `--dns` asks systemd-resolved whether a name server can be reached, by which it means that there is a route to it. */
async function hasNameServer(machine: Machine, { interfaces }: Invocation, { networkd }: State): Promise<boolean> {
  const names = interfaces.length > 0 ? interfaces.map((each) => each.split(':')[0] ?? '') : Object.keys(networkd);
  const probes = names.flatMap((name) =>
    (networkd[name]?.dns ?? []).map((server) => {
      const address = serverAddress(server);
      const link = address.startsWith('fe80:') ? ` oif ${quote(name)}` : '';
      return { command: `ip route get ${quote(address)}${link}`, builtin: true };
    }),
  );
  return (await machine.probe(probes)).some(({ status }) => status === 0);
}

/** Whether boot would get past systemd-networkd-wait-online.service, on a state that has settled. */
export async function waitOnline(machine: Machine, state: State): Promise<Answer> {
  const plan = planOf(await unitFiles(machine));
  if ('unknown' in plan) return { online: 'unknown', why: plan.unknown };
  for (const invocation of plan.invocations) {
    const options = invocation.options.filter((word) => word !== '--dns');
    const answer = await run(machine, state, { ...invocation, options });
    if (answer.online === false) answer.blockingLinks.sort((a, b) => (a.link < b.link ? -1 : 1));
    if (answer.online !== true) return answer;
    if (invocation.options.includes('--dns') && !(await hasNameServer(machine, invocation, state)))
      return {
        online: 'unknown',
        why: 'wait-online --dns waits for a name server, and none of its links has one with a route to it',
      };
  }
  return { online: true };
}

export const NO_LINK_COUNTS = 'wait-online waits for any link at all, and none is required for online';

export const blockingText = ({ link, why }: BlockingLink): string => `wait-online waits for ${link}: ${why}`;
