import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { engine } from '../harness/sandbox/engine/engine.ts';
import { ancestors, containersOf, hostNetwork, processes } from './leftovers.ts';
import { BIN, complain, copies, report, STATIC, timed, WITH_A_DUMMY, WORK } from './measure.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGKILL'] as const;

interface Job {
  what: string;
  args: string[];
  /** How many times it is interrupted. */
  moments: number;
  /** Has it start with no images. */
  cold?: boolean;
}

const WITH_A_PEER = {
  links: { eth0: { peer: { addresses: ['192.0.2.1/24'] } } },
  ...STATIC,
  steps: ['restart', { expect: { reachable: ['192.0.2.1'] } }],
};

const AN_HOUR = { ...STATIC, steps: [{ wait: '1h' }] };

/** A refusal is never cached, so the renderer runs every time. */
const REFUSED = { render: { with: 'netplan', input: 'network: { versoin: 2 }' }, expect: { refused: true } };

const runOn = (backend: string, count = 2) => [
  'run',
  copies('faults', count, WITH_A_PEER),
  '--systemd',
  '257',
  '--backend',
  backend,
];

/** In a process group of its own, as at a terminal. */
const start = (args: string[], env: Record<string, string>) =>
  execa(process.execPath, [BIN, ...args], { env, detached: true, stdin: 'ignore', reject: false, all: true });

/** What `look` still finds after 20 s. */
async function lasting(look: () => string[] | Promise<string[]>): Promise<string[]> {
  for (const deadline = Date.now() + 20_000; ; await sleep(50)) {
    const found = await look();
    if (found.length === 0 || Date.now() > deadline) return found;
  }
}

/** Podman mounts its store on itself, and unmounts it, as it pleases. */
const mounts = () =>
  readFileSync('/proc/mounts', 'utf8')
    .split('\n')
    .filter((line) => !line.includes('/containers/storage/overlay '));

function freshEnvironment({ cold }: Job): { TMPDIR: string; NETPROOF_CACHE?: string } {
  const fresh = () => mkdtempSync(join(WORK, 'f'));
  return { TMPDIR: fresh(), ...(cold && { NETPROOF_CACHE: fresh() }) };
}

/** Signals a job after `ms`, and returns all that stays. A namespace lasts only as long as a process or a mount in it. */
async function leftAfter(job: Job, signal: NodeJS.Signals, ms: number): Promise<string[]> {
  const env = freshEnvironment(job);
  const before = { network: hostNetwork(), mounts: mounts(), pids: processes().map(({ pid }) => pid) };
  const child = start(job.args, env);
  const pid = child.pid as number;
  // Ctrl-C goes to the whole group.
  if (!(await Promise.race([child, sleep(ms)]))) process.kill(signal === 'SIGINT' ? -pid : pid, signal);
  await child;
  const above = ancestors();
  const orphans = () =>
    processes()
      .filter(({ pid, parent }) => !before.pids.includes(pid) && above.includes(parent))
      .map(({ pid, name }) => `process ${pid} ${name}`);
  const atOnce = await lasting(() => [...orphans(), ...mounts().filter((line) => !before.mounts.includes(line))]);
  const next = await start(['run', copies('static', 1), '--systemd', '257'], { TMPDIR: env.TMPDIR });
  return [
    ...atOnce,
    ...(next.failed ? [`a next run that fails: ${next.all}`] : []),
    ...(await lasting(() => containersOf(pid))).map((id) => `container ${id}`),
    ...readdirSync(env.TMPDIR).map((name) => `file ${name}`),
    ...(hostNetwork().join() === before.network.join() ? [] : ["a change to the host's network"]),
  ];
}

/** Times each kind of job, then interrupts it at moments spread evenly over that time. It needs a quiet machine. */
export async function faults(): Promise<void> {
  // Connected now, so that our own Podman service is not taken for something that a job left.
  await engine();
  const jobs: Job[] = [
    { what: 'a run in namespaces', args: runOn('namespace'), moments: 30 },
    // Enough of them for one to start while another runs.
    { what: 'a run in containers', args: runOn('container', 6), moments: 30 },
    { what: 'a run in VMs', args: runOn('vm'), moments: 15 },
    {
      what: 'a run in the resident VM',
      args: ['run', copies('dummy', 3, WITH_A_DUMMY), '--systemd', '257'],
      moments: 9,
    },
    { what: 'a run in virtual time', args: ['run', copies('hour', 1, AN_HOUR), '--systemd', '257'], moments: 6 },
    { what: 'a run with a renderer', args: ['run', copies('rendered', 4, REFUSED), '--systemd', '257'], moments: 6 },
    { what: 'an image build', args: ['images', 'build', '257'], moments: 6, cold: true },
  ];
  for (const job of jobs.filter(({ what }) => new RegExp(process.env.FAULTS_ONLY ?? '').test(what))) {
    const length = await timed(async () => {
      const { failed, all } = await start(job.args, freshEnvironment(job));
      if (failed) throw new Error(`${job.what} fails even when left alone:\n${all}`);
    });
    let untidy = 0;
    for (let index = 0; index < job.moments; index++) {
      const [signal = 'SIGKILL', ms] = [SIGNALS[index % SIGNALS.length], (length * (index + 0.5)) / job.moments];
      const left = await leftAfter(job, signal, ms);
      untidy += Number(left.length > 0);
      for (const thing of left) complain(`${signal} ${ms.toFixed(0)} ms into ${job.what} left ${thing}`);
    }
    report(`signals to ${job.what} that left something`, `${untidy} of ${job.moments}`);
  }
}
