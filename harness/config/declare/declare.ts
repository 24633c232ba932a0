import { askDaemons } from '../../network/machine/ask-daemons.ts';
import type { Machine } from '../../network/machine/machine.ts';
import type { Answer } from '../../network/online/wait-online.ts';
import type { Settled } from '../../network/settle/settle.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import type { Unit } from '../../scenario/systemd/search-path.ts';
import { type Place, placeText } from '../../support/errors.ts';
import { lastOfEach } from '../../support/text.ts';
import { describeInputs } from '../describe/input/inputs.ts';
import { Collector, type Unchecked } from './collector.ts';
import { contextOf, type MachineContext, whyNoCarrier } from './context.ts';
import { declareFiles } from './files.ts';
import { hangsOf } from './findings/boot-hangs.ts';
import { accepted, reportComplaints, reportNotices } from './findings/ignored-lines.ts';
import { reportRefusedLinks, reportWarnings } from './findings/link-warnings.ts';
import { reportStandIns } from './findings/missing-netdevs.ts';
import { reportOverwritten } from './findings/overwritten-values.ts';
import { reportUnmanagedNames } from './findings/unmanaged-names.ts';
import { reportUnread } from './findings/unread-files.ts';
import {
  reportMasked,
  reportMisnamed,
  reportUnusedLinkDropIns,
  reportUnusedLinkFiles,
  reportUnusedNetworks,
} from './findings/unused-files.ts';
import { declareInputs } from './inputs.ts';
import { declareMachineSettings } from './sysctls.ts';
import { checkOfFault, takeChecks } from './to-checks.ts';
import { isSaidBy, lostBy, type Written } from './who-lost-a-setting.ts';

/** A link has one MTU and one MAC, so of several declarations the last stands. */
const withoutReplaced = (checks: Check[]) =>
  lastOfEach(checks, ({ key, path }, index) =>
    key === 'links' && /^(mtu|address)$/.test(String(path.at(-1))) ? path.join() : index,
  );

/** All that a machine's configuration declares, as checks on the state that it has come to. */
export class Declared {
  readonly checks: Check[];
  readonly #fromInput: Set<Check>;

  static async of(machine: Machine, settled: Settled): Promise<Declared> {
    return new Declared(machine, contextOf(machine, settled, await askDaemons(machine, settled.state)));
  }

  private constructor(
    readonly machine: Machine,
    readonly context: MachineContext,
  ) {
    const [{ files, collector }, { render, ignored = [], networkdMask }] = [context, machine.given];
    const isUsers = ({ path }: Unit) => !files.get(path)?.rendered;
    declareInputs(describeInputs(render?.inputs ?? [], machine.options.renderer), context);
    const [kept, added] = this.#withDropIns(takeChecks(collector));
    this.#fromInput = new Set(kept);
    for (const { place, text } of ignored) collector.fault(place, 'input-ignored', text);
    if (networkdMask) reportMasked(context, networkdMask);
    const unread = reportUnread(context);
    declareFiles(context, (unit) => (isUsers(unit) ? accepted(unit, context) : undefined));
    reportComplaints(context, render?.inputs[0]?.origin);
    reportNotices(context, render?.inputs[0]?.origin);
    reportRefusedLinks(context, (link) => this.#placeInInput(link));
    reportWarnings(context, (link) => this.#placeInInput(link));
    reportUnusedLinkFiles(context, isUsers);
    reportUnusedLinkDropIns(context);
    reportUnusedNetworks(context, (unit) => isUsers(unit) && !unread.includes(unit.path));
    reportMisnamed(context);
    if (machine.scenario.assumed?.length) for (const report of [reportStandIns, reportUnmanagedNames]) report(context);
    reportOverwritten(context);
    declareMachineSettings(context);
    const faults = lastOfEach(collector.faults, (fault) => placeText(fault) + fault.text).map(checkOfFault);
    this.checks = [...faults, ...withoutReplaced([...kept, ...added, ...takeChecks(collector)])];
  }

  /** What the files of the renderer and of the image declare, with the user's drop-ins for them or without. */
  #rendered(withDropIns: boolean): Written & Pick<Collector, 'faults'> {
    const context = { ...this.context, collector: new Collector() };
    const isRendered = ({ path }: { path: string }) => context.files.get(path)?.rendered;
    const view = (unit: Unit) => (withDropIns ? unit : { ...unit, settings: unit.settings.filter(isRendered) });
    declareFiles(context, (unit) => (isRendered(unit) ? view(unit) : undefined));
    return {
      checks: takeChecks(context.collector),
      unread: context.collector.unchecked,
      faults: context.collector.faults,
    };
  }

  /** The user's drop-ins for such files add to what the input declares, and may take the place of some of it. */
  #withDropIns(fromInput: Check[]): [kept: Check[], added: Check[]] {
    const { files, collector } = this.context;
    if (![...files].some(([path, { rendered }]) => !rendered && path.endsWith('.conf'))) return [fromInput, []];
    const [before, after] = [this.#rendered(false), this.#rendered(true)];
    const replaced = new Set(fromInput.filter((check) => isSaidBy(check, before) && !isSaidBy(check, after)));
    for (const { place, text } of replaced) collector.skip({ place, label: text }, 'a drop-in takes its place');
    const known = new Set([...before.unread.map(placeText), ...before.checks.map(({ text, absent }) => absent + text)]);
    collector.unchecked.push(...after.unread.filter((each) => !known.has(placeText(each))));
    collector.faults.push(...after.faults.filter(({ text }) => !before.faults.some((each) => each.text === text)));
    const added = after.checks.filter(({ text, absent }) => !known.has(absent + text));
    return [fromInput.filter((check) => !replaced.has(check)), added];
  }

  /** Where a renderer's input speaks of a link, or else its start. */
  #placeInInput(link?: string): Place | undefined {
    const own = [...this.#fromInput].find((check) => link && check.link === link);
    return own?.place ?? this.machine.given.render?.inputs[0]?.origin;
  }

  /** A failing check for each link that holds up the boot. A rendered link is placed where the input speaks of it. */
  hangs(answer: Answer, whole: Place): Check[] {
    return hangsOf(answer, this.context, (link) => this.#placeInInput(link) ?? whole).map(checkOfFault);
  }

  /** Leaves out what could not hold in a sandbox, and says of the rest who lost it. */
  conclude(outcomes: Outcome[]): { outcomes: Outcome[]; unchecked: Unchecked[] } {
    let rendered: Written | undefined;
    const kept = outcomes.flatMap((outcome): Outcome[] => {
      const { check, passed } = outcome;
      if (passed || !check.declared) return [outcome];
      const excuse = check.needsCarrier && whyNoCarrier(check.needsCarrier, this.context);
      if (excuse) this.context.collector.skip({ place: check.place, label: check.text }, excuse);
      if (excuse) return [];
      // A name that the configuration itself gives is no mistake of the check's.
      if (!this.#fromInput.has(check)) return [{ ...outcome, mistake: false }];
      rendered ??= this.#rendered(false);
      return [{ ...outcome, mistake: false, lostBy: lostBy(check, rendered) }];
    });
    const unchecked = lastOfEach(this.context.collector.unchecked, (each) => placeText(each) + each.text);
    return { outcomes: kept, unchecked };
  }
}
