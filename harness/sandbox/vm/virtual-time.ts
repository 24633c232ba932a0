import type { Channel } from '../channel.ts';
import type { KernelTime } from '../sandbox.ts';

/** So much of a wait goes into one request, which must answer in time. */
const STRETCH_MS = 600_000;

/** The clock of a VM that counts instructions: see images/guest/agent/virtual-time.sh. */
export const virtualTime = (channel: Channel): KernelTime => ({
  virtual: true,
  now: async () => 1000 * Number.parseFloat((await channel.must('read the clock', ['print_file /proc/uptime'])).output),
  async pass(ms) {
    for (let left = ms; left >= 1; left -= STRETCH_MS)
      await channel.must('let time pass', [`pass_time ${(Math.min(left, STRETCH_MS) / 1000).toFixed(3)}`]);
  },
});
