import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { State } from '../../harness/kernel/state.ts';
import type { Check } from '../../harness/scenario/expect/check.ts';
import { allChecks, allNics, type Scenario, type Step, valuesOfSteps } from '../../harness/scenario/scenario.ts';
import { type Answer, answersTo } from './answers.ts';
import { boot, install } from './boot.ts';
import { container } from './container.ts';
import { writing, writingLines } from './files.ts';
import { History, since } from './history.ts';
import { needsBoot, virtioNics, whyVm } from './needs.ts';
import type { Parts } from './parts.ts';
import { pause } from './pause.ts';
import { savedVm } from './saved-vm.ts';
import { quote, type Shell, Unsupported } from './shell.ts';
import { take } from './steps.ts';
import { Surroundings } from './surroundings.ts';
import { readTables } from './tables.ts';
import { vm } from './vm.ts';

/** What was seen where a scenario has expectations, or at its end. */
export interface Point {
  /** The number of the last step that was taken, or 0. */
  step: number;
  state: State;
  answers: Answer[];
  /** The switches of the links and of forwarding, as lines. */
  sysctls: string[];
}

export interface Observed {
  machine: 'container' | 'vm';
  points: Point[];
  /** The step at which it ended early, since a command failed or networkd crashed. */
  ended?: { step: number; crashed: boolean; text: string } | undefined;
}

export interface ReferenceOptions {
  /** Boots a VM, even where a container or a copy of a booted VM would be true. */
  vm?: boolean | undefined;
  /** Uses a VM too, but a copy of a booted one where that is true. */
  kernel?: boolean | undefined;
  /** Booting takes most of a run's processor time, so a caller with many runs may let only a few boot at once. */
  booting?: (<T>(boot: () => Promise<T>, machine: Observed['machine']) => Promise<T>) | undefined;
  /** The NICs that a renderer has renamed. */
  renamed?: Record<string, string> | undefined;
}

const NETWORKD = 'systemd-networkd';

/** Refuses what it can tell in advance that it cannot do. */
export function requirePossible(scenario: Scenario, longestWaitMs = Number.POSITIVE_INFINITY): void {
  const waits = valuesOfSteps(scenario, 'wait').reduce((sum, ms) => sum + ms, 0);
  if (waits > longestWaitMs) throw new Unsupported(`it waits for ${Math.round(waits / 60_000)} minutes`);
  const beyond = scenario.steps.find(({ kind }) => kind === 'reboot' || kind === 'apply');
  if (beyond) throw new Unsupported(`the reference cannot take the step ${beyond.kind}`);
  const driven = allNics(scenario).find(({ driver = 'virtio_net' }) => driver !== 'virtio_net');
  if (driven) throw new Unsupported(`the reference has no NIC with the driver ${driven.driver}`);
  if (virtioNics(scenario).some((nic) => !scenario.nics.includes(nic)))
    throw new Unsupported('a virtio NIC cannot be added to a running machine');
}

const SYSCTLS = "cd /proc/sys/net && grep -rs --exclude=stable_secret '' ipv[46]/conf ipv4/ip_forward; cd /";

const DEBUGGING = 'SYSTEMD_LOG_LEVEL=debug';

/** Installs the files, plugs in the cables and boots, unless the machine is up already. networkd is then enabled. */
async function setUp(around: Surroundings, history: History, isUp: boolean, renamed: Record<string, string>) {
  const { shell, scenario } = around;
  const debugging = isUp
    ? [`systemctl set-environment ${DEBUGGING}`]
    : [
        'mkdir -p /etc/systemd/system.conf.d',
        writingLines('/etc/systemd/system.conf.d/debug.conf', ['[Manager]', `DefaultEnvironment=${DEBUGGING}`]),
      ];
  const enabling = `systemctl --quiet --root=/ enable ${NETWORKD}`;
  const startsWithBoot = !isUp && scenario.before.length === 0;
  await shell.must(
    ...(history.withLog ? debugging : []),
    ...(startsWithBoot ? [enabling] : []),
    ...writing(scenario.files),
    ...(isUp ? ['udevadm control --reload'] : []),
  );
  await around.build();
  await shell.must(
    ...Object.entries(renamed).map(([old, name]) => `ip link set dev ${quote(old)} name ${quote(name)}`),
  );
  await history.record();
  if (!isUp) await boot(shell);
  if (!startsWithBoot) await shell.must('udevadm settle', enabling);
  if (isUp && scenario.before.length === 0) await shell.must(`systemctl start ${NETWORKD}`);
}

async function takeStepsBefore(around: Surroundings): Promise<void> {
  for (const step of around.scenario.before) {
    const trouble = await take(step, around);
    if (trouble) throw new Unsupported(`a step under "before" failed with ${trouble}`);
    if (step.kind !== 'wait') await pause(around, step);
  }
}

async function crashOf(shell: Shell): Promise<string | undefined> {
  const said = await shell.must(`systemctl show --property=NRestarts,Result ${NETWORKD}`);
  return /NRestarts=[1-9]|Result=(?!success)/.test(said) ? said.replaceAll('\n', ' ') : undefined;
}

/** Each step, with the expectations that follow it. The start counts as step 0. */
function stagesOf({ checks, steps }: Scenario): { number: number; step?: Step; checks: Check[] }[] {
  const stages: ReturnType<typeof stagesOf> = [{ number: 0, checks: [...checks] }];
  for (const [index, step] of steps.entries()) {
    if (step.kind === 'expect') stages.at(-1)?.checks.push(...step.value);
    else stages.push({ number: index + 1, step, checks: [] });
  }
  return stages;
}

const letsTimePass = (step: Step | undefined) =>
  step?.kind === 'wait' || (step?.kind === 'run' && /^sleep \d\d+$/.test(step.value.trim()));

async function follow(around: Surroundings, history: History): Promise<Omit<Observed, 'machine'>> {
  const { shell, scenario } = around;
  await takeStepsBefore(around);
  const origin = scenario.before.length > 0 ? await history.read() : undefined;
  if (origin) await shell.must(`systemctl start ${NETWORKD}`);
  const points: Point[] = [];
  const stages = stagesOf(scenario);
  for (const [index, { number, step, checks }] of stages.entries()) {
    const earlier = step && checks.some((check) => check.since) ? await history.read() : origin;
    const trouble = step && (await take(step, around));
    const next = stages[index + 1]?.step;
    const isJudged = checks.length > 0 || !next;
    const needsNoPause = step?.kind === 'wait' || (step && !isJudged && (step.kind === 'files' || letsTimePass(next)));
    if (!needsNoPause && !trouble) await pause(around, step);
    const crash = await crashOf(shell);
    const text = crash ?? trouble;
    if (text) return { points, ended: { step: number, crashed: crash !== undefined, text } };
    if (!isJudged) continue;
    const states = new Map<string | undefined, State>();
    for (const peer of new Set([undefined, ...checks.map((check) => check.peer)]))
      states.set(peer, await readTables(shell, around.inside(peer)));
    const past = await history.read();
    const answers = await answersTo(checks, around, (check) => ({
      ...(states.get(check.peer) as State),
      ...(check.peer ? {} : since(check.since ? earlier : origin, past)),
    }));
    const sysctls = (await shell.run(SYSCTLS)).stdout.match(/.+/g) ?? [];
    points.push({
      step: number,
      state: { ...(states.get(undefined) as State), ...since(origin, past) },
      answers,
      sysctls,
    });
  }
  return { points };
}

/**
 * Runs a scenario on a machine that boots and really waits. All its expectations must be meant for this version, and
 * its files must be rendered. It rejects with `Unsupported` if the scenario cannot be done.
 */
export async function runReference(
  scenario: Scenario,
  parts: Parts,
  options: ReferenceOptions = {},
): Promise<Observed> {
  requirePossible(scenario);
  const { booting = (work) => work(), renamed = {} } = options;
  const machine = options.vm || options.kernel || whyVm(scenario) ? 'vm' : 'container';
  const isUp = machine === 'vm' && !options.vm && !needsBoot(scenario);
  const virtio = virtioNics(scenario);
  const withLog = allChecks(scenario).some(({ key }) => key === 'log');
  const folder = await mkdtemp(join(tmpdir(), 'reference-'));
  let shell: Shell | undefined;
  try {
    const running = await booting(async () => {
      shell = await (isUp ? savedVm(parts, folder) : machine === 'vm' ? vm(parts, virtio, folder) : container(parts));
      if (!isUp) await install(shell, parts.machineId);
      const [around, history] = [new Surroundings(shell, scenario, virtio), new History(shell, withLog)];
      await setUp(around, history, isUp, renamed);
      await rm(folder, { recursive: true });
      return [around, history] as const;
    }, machine);
    return { machine, ...(await follow(...running)) };
  } finally {
    await shell?.[Symbol.asyncDispose]();
    await rm(folder, { recursive: true, force: true });
  }
}
