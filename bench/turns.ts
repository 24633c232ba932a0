import { BIN, median, node, report } from './measure.ts';

export interface Command {
  /** For Node. */
  args: string[];
  exitCode?: number;
}

export const on257 = (words: string[], exitCode = 0): Command => ({
  args: [BIN, ...words, '--systemd', '257'],
  exitCode,
});

/** Times whole processes in turns, after one turn that fills the caches. The first command is the yardstick. */
export async function inTurns(turns: number, commands: Record<string, Command>): Promise<void> {
  const rows = Object.entries(commands).map(([name, command]) => ({
    name,
    ...command,
    times: [] as number[],
    peak: 0,
  }));
  for (let turn = 0; turn <= turns; turn++)
    for (const row of rows) {
      const { ms, megabytes } = await node(row.args, undefined, row.exitCode);
      if (turn > 0) row.times.push(ms);
      row.peak = Math.max(row.peak, megabytes);
    }
  const yardstick = median(rows[0]?.times ?? []);
  for (const { name, times, peak } of rows) {
    const memory = median(times) > 1000 ? `, ${peak.toFixed(0)} MB` : '';
    report(name, `${median(times).toFixed(0)} ms, ratio ${(median(times) / yardstick).toFixed(2)}${memory}`);
  }
}
