import { relative } from 'node:path';
import { type MachineInput, readMachineInputs } from '../../config/machine-input.ts';
import { isNoTarget } from '../../config/traffic/prefixes.ts';
import { address, isAddress } from '../../kernel/values.ts';
import type { Run } from '../../run/cases.ts';
import type { ConductedCase } from '../../run/conduct.ts';
import type { Result } from '../../run/result.ts';
import { runAll } from '../../run/run-all.ts';
import { findImage, HOST } from '../../sandbox/image/image.ts';
import { InputError } from '../../support/errors.ts';
import { unique } from '../../support/text.ts';
import { firstBootOf } from '../check/check.ts';
import { machinesOf } from '../check/machines.ts';
import { scenarioOn } from '../show/recording.ts';
import { Base } from './base.ts';
import type { Sides } from './change.ts';
import { conductOf, type Planned } from './conduct.ts';
import { METHODS, type PlanOptions } from './options.ts';
import { Saver } from './save.ts';

/** The paths of one machine before and after. It had no configuration if `old` is empty. */
interface Pair {
  old: string[];
  next: string[];
  name: string;
}

function hostOf(text: string): string {
  if (!isAddress(text)) throw new InputError(`--keep-reachable takes the address of one host, and "${text}" is none`);
  if (isNoTarget(address(text)))
    throw new InputError(`--keep-reachable ${text} is a loopback, link-local, multicast or other special address`);
  return address(text);
}

function checked(options: PlanOptions): PlanOptions {
  const { by, upgradeTo, keepReachable = [] } = options;
  if (by && !METHODS.includes(by)) throw new InputError(`--by is ${METHODS.join(', ')}, and not "${by}"`);
  if (by && upgradeTo !== undefined) throw new InputError('an upgrade restarts networkd, so it takes no --by');
  if (upgradeTo === HOST) throw new InputError('--upgrade-to takes an image, and the host is none');
  return { ...options, keepReachable: unique(keepReachable.map(hostOf)) };
}

/** Two folders of machines are paired by the names of the folders in them. */
function pairsIn(old: string, next: string): Pair[] {
  const [before = [], after = []] = [old, next].map((path) => machinesOf([path], false).flat());
  const pairOf = (own: string[], path: string) => ({
    old: own,
    next: [path],
    name: `${own[0] ?? 'nothing'} -> ${path}`,
  });
  if (before[0] === old && after[0] === next) return [pairOf([old], next)];
  if (before[0] === old || after[0] === next)
    throw new InputError(`one of ${old} and ${next} is a machine, and the other is a folder of machines`);
  return after.map((path) =>
    pairOf(
      before.filter((each) => relative(old, each) === relative(next, path)),
      path,
    ),
  );
}

async function pairsOf(paths: string[], { each = false, upgradeTo }: PlanOptions, base?: Base): Promise<Pair[]> {
  const [first, second] = paths;
  if (!base && first && second && paths.length === 2) return pairsIn(first, second);
  if (!first || (!base && (upgradeTo === undefined || second)))
    throw new InputError('name the old and the new configuration, or the new one with --base or --upgrade-to');
  const pairs: Pair[] = [];
  for (const next of machinesOf(paths, each)) {
    const old: string[] = [];
    for (const path of next) old.push(...[(base ? await base.find(path) : path) ?? []].flat());
    pairs.push({ old, next, name: base ? `${base.revision} -> ${next.join(' ')}` : next.join(' ') });
  }
  return pairs;
}

function casesOf(run: Run, pair: Pair, options: PlanOptions, saver: Saver | undefined): ConductedCase[] {
  const inputs = readMachineInputs([pair.old, pair.next], options) as [MachineInput, MachineInput];
  const [old, next] = [firstBootOf(inputs[0], pair.old, options), firstBootOf(inputs[1], pair.next, options)];
  const upgrade = options.upgradeTo === undefined ? undefined : findImage(String(options.upgradeTo));
  saver?.refuseToReplace(pair, inputs);
  const notes = [...(pair.old[0] ? [] : ['the machine had no configuration before']), ...next.notes];
  return run.cases(next).map(({ image, renderer }) => {
    const after = upgrade ?? image;
    const sides: Sides = { old: scenarioOn(run, old, image), next: scenarioOn(run, next, after), image, upgrade };
    const keep = saver && ((planned: Planned) => saver.keep(inputs, sides, planned));
    const scenario = { ...sides.next, name: pair.name, notes, backend: next.backend ?? old.backend };
    return { scenario, image: after, renderer, conduct: conductOf(sides, options, keep) };
  });
}

/**
 * Boots a machine with its old configuration, changes that to the new one, and holds the outcome against a fresh boot.
 * `paths` are the old and the new configuration, or with `base` or `upgradeTo` only new ones.
 */
export async function plan(paths: string[], given: PlanOptions = {}): Promise<Result[]> {
  const options = checked(given);
  await using base = options.base === undefined ? undefined : new Base(options.base);
  const pairs = await pairsOf(paths, options, base);
  if (options.save !== undefined && pairs.length > 1) throw new InputError('--save keeps the change of one machine');
  const saver = options.save === undefined ? undefined : new Saver(options.save, options);
  const relabel = ({ evidence, ...result }: Result): Result => ({ ...(base?.relabel(result) ?? result), evidence });
  const results = await runAll(
    pairs.map((pair) => ({ name: pair.name, cases: (run) => casesOf(run, pair, options, saver) })),
    { ...options, onResult: (result) => options.onResult?.(relabel(result)) },
  );
  saver?.write();
  return results.map(relabel);
}
