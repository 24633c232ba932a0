import type { Machine } from '../../network/machine/machine.ts';
import type { Answer } from '../../network/online/wait-online.ts';
import type { Settled } from '../../network/settle/settle.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import { type Unit, unitsOf } from '../../scenario/systemd-files.ts';
import { type Place, placeText } from '../../support/errors.ts';
import { Collector, type MachineContext, type Unchecked } from './collector.ts';
import { contextOf, whyNoCarrier } from './context.ts';
import { hangsOf } from './findings/boot-hangs.ts';
import { complaintsIn, reportComplaints } from './findings/ignored-lines.ts';
import { reportStandIns } from './findings/missing-netdevs.ts';
import { reportOverwritten } from './findings/overwritten-values.ts';
import { reportUnread } from './findings/unread-files.ts';
import { reportMisnamed, reportUnusedNetworks } from './findings/unused-files.ts';
import { declareFiles } from './networkd/files.ts';
import { READERS } from './renderer-input/registry.ts';
import { checkOfFault, checksOf } from './to-checks.ts';
import { lostBy, type Written } from './who-lost-a-setting.ts';

/** A link has one MTU and one MAC, so of several declarations the last stands. */
function withoutReplaced(checks: Check[]): Check[] {
  const slotOf = (check: Check, index: number) =>
    check.key === 'links' && /^(mtu|address)$/.test(String(check.path.at(-1))) ? check.path.join() : index;
  return [...new Map(checks.map((check, index) => [slotOf(check, index), check])).values()];
}

const once = <T>(items: T[], keyOf: (item: T) => string): T[] => [
  ...new Map(items.map((item) => [keyOf(item), item])).values(),
];

/** All that a machine's configuration declares, as checks on the state that it has come to. */
export class Declared {
  readonly checks: Check[];
  readonly #context: MachineContext;
  readonly #collector = new Collector();
  readonly #fromInput: Set<Check>;

  constructor(
    readonly machine: Machine,
    settled: Settled,
  ) {
    const [context, collector] = [contextOf(machine, settled), this.#collector];
    this.#context = context;
    const toChecks = () => collector.declarations.splice(0).flatMap((each) => checksOf(each, collector));
    this.#readInput();
    this.#fromInput = new Set(toChecks());

    const isUsers = (unit: Unit) => !context.files.get(unit.path)?.rendered;
    const unread = reportUnread(context, collector);
    const complaints = complaintsIn(context);
    declareFiles(context, collector, complaints, isUsers);
    reportComplaints(complaints, context, collector, machine.scenario.render?.inputs[0]?.origin);
    reportUnusedNetworks(context, collector, (unit) => isUsers(unit) && !unread.includes(unit.path));
    reportMisnamed(context, collector);
    if (machine.scenario.assumed?.length) reportStandIns(context, collector);
    for (const unit of (['network', 'netdev', 'link'] as const)
      .flatMap((type) => unitsOf(context.files, type))
      .filter(isUsers))
      reportOverwritten(unit.settings, context, collector);
    const faults = once(collector.faults, (fault) => placeText(fault) + fault.text).map(checkOfFault);
    this.checks = [...faults, ...withoutReplaced([...this.#fromInput, ...toChecks()])];
  }

  #readInput(): void {
    const [inputs = [], renderer = ''] = [this.machine.scenario.render?.inputs, this.machine.options.renderer];
    const reader = inputs[0] && READERS.find(({ fits }) => fits(renderer, inputs));
    if (reader) reader.read(inputs, this.#context, this.#collector, renderer);
    else if (inputs[0])
      this.#collector.skip(inputs[0].origin, `the input of ${renderer}`, 'netproof does not know its format');
  }

  /** What the renderer's own files declare. */
  #rendered(): Written {
    const collector = new Collector();
    declareFiles(this.#context, collector, [], (unit) => Boolean(this.#context.files.get(unit.path)?.rendered));
    return { checks: collector.declarations.flatMap((each) => checksOf(each, collector)), unread: collector.unchecked };
  }

  /** A failing check for each link that holds up the boot. A rendered link is placed where the input speaks of it. */
  hangs(answer: Answer, whole: Place): Check[] {
    const input = this.machine.scenario.render?.inputs[0]?.origin;
    const placeOf = (link?: string) =>
      [...this.#fromInput].find((check) => link && check.link === link)?.place ?? input ?? whole;
    return hangsOf(answer, this.#context, this.#collector, placeOf).map(checkOfFault);
  }

  /** Leaves out what could not hold in a sandbox, and says of the rest who lost it. */
  conclude(outcomes: Outcome[]): { outcomes: Outcome[]; unchecked: Unchecked[] } {
    let rendered: Written | undefined;
    const kept = outcomes.flatMap((outcome): Outcome[] => {
      const { check, passed } = outcome;
      if (passed || !check.declared) return [outcome];
      const excuse = check.needsCarrier && whyNoCarrier(check.needsCarrier, this.#context);
      if (excuse) this.#collector.skip(check.place, check.text, excuse);
      if (excuse) return [];
      // A name that the configuration itself gives is no mistake of the check's.
      if (!this.#fromInput.has(check)) return [{ ...outcome, mistake: false }];
      rendered ??= this.#rendered();
      return [{ ...outcome, mistake: false, lostBy: lostBy(check, rendered) }];
    });
    return { outcomes: kept, unchecked: once(this.#collector.unchecked, (each) => placeText(each) + each.text) };
  }
}
