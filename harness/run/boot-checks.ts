import { type Difference, differencesFromBoot } from '../network/compare/differences.ts';
import { type Reading, readMachine } from '../network/compare/reading.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Settled } from '../network/settle/settle.ts';
import type { Check, Finding } from '../scenario/expect/check.ts';

/** The fresh boot came to no final tables, so there is nothing to compare with. */
class BootFailed extends Error {}

const readBoot = (machine: Machine): Promise<Reading> =>
  machine.onTwin(async (twin) => {
    const settled = await twin.settle();
    const fatal = settled.problems.find((problem) => problem.fatal);
    if (fatal) throw new BootFailed(`at a fresh boot, ${fatal.text}`);
    return readMachine(twin, settled);
  });

/** How a fresh boot with its files differs from a machine. */
export async function againstBoot(machine: Machine, settled: Settled): Promise<Difference[]> {
  const own = await readMachine(machine, settled);
  return differencesFromBoot(own, await readBoot(machine), () => readBoot(machine));
}

/** A difference from a fresh boot, in words. */
export function bootDifferenceText({ before, after }: Difference): string {
  if (before && after) return `${before.line}, but ${after.value} at a fresh boot`;
  return before
    ? `${before.line}, which a fresh boot does not have`
    : `no ${after.line.replace(/^(the|an) /, '')}, which a fresh boot has`;
}

/** Gives each `same-as-boot` check its answer. */
export async function withBootCompared(checks: Check[], machine: Machine, settled: Settled): Promise<Check[]> {
  if (!checks.some(({ key }) => key === 'same-as-boot')) return checks;
  const finding = await againstBoot(machine, settled).then(
    (found): Finding => ({ holds: found.length === 0, actual: found.map(bootDifferenceText) }),
    (error): Finding | Promise<never> =>
      error instanceof BootFailed ? { holds: 'unknown', actual: [error.message] } : Promise.reject(error),
  );
  return checks.map((check) => (check.key === 'same-as-boot' ? { ...check, test: () => finding } : check));
}
