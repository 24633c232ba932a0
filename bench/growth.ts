import { runScenarios } from '../harness/index.ts';
import { isBad, summary } from '../harness/run/report/text.ts';
import { readIfPresent } from '../harness/support/host/paths.ts';
import { descendants } from './leftovers.ts';
import { complain, copies, report, WITH_A_DUMMY } from './measure.ts';

const COUNT = 1000;

const megabytesOf = (pid: number) =>
  Math.round(Number(/VmRSS:\s+(\d+)/.exec(readIfPresent(`/proc/${pid}/status`) ?? '')?.[1]) / 1024);

/** The resident memory of one VM, and of Node, as scenario after scenario runs in it. */
export async function growth(): Promise<void> {
  const vms = new Set<number>();
  let done = 0;
  const onResult = () => {
    if (++done % 100 !== 0) return;
    const now = descendants(process.pid).filter(({ name }) => name.startsWith('qemu'));
    for (const { pid } of now) vms.add(pid);
    const sizes = now.map(({ pid }) => `${megabytesOf(pid)} MB`).join(', ') || 'none';
    report(`after ${done} scenarios`, `QEMU ${sizes}, Node ${megabytesOf(process.pid)} MB`);
  };
  const results = await runScenarios([copies('growth', COUNT, WITH_A_DUMMY)], { systemd: 257, jobs: 1, onResult });
  (results.some(isBad) ? complain : console.log)(`${summary(results)}; VMs seen: ${vms.size}`);
}
