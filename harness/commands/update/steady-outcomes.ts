import type { Entry } from '../../kernel/grammar.ts';
import type { State } from '../../kernel/state.ts';
import { matches } from '../../kernel/table.ts';
import { type TableName, tables } from '../../kernel/tables/registry.ts';
import { StableView, without } from '../../network/compare/stable-view.ts';
import type { Evidence } from '../../run/result.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import { commonEntries, commonPart } from '../show/common-to-runs.ts';

export interface SteadyOutcome extends Outcome {
  /** It failed, and what the machine has in its place is left to chance. */
  varies?: boolean;
}

/** A check's outcome in one run, with the view of the state that it was judged on. */
interface Seen {
  replacement: unknown;
  view: StableView;
}

/** A line is whole only if nothing had to be left out of it. */
function steadyEntry(table: TableName, runs: Seen[]): Entry | undefined {
  const found = runs.map(({ replacement }) => replacement as Entry);
  const steady = runs.map(({ replacement, view }) => [view.entry(table, replacement as Entry)]);
  const [entry] = commonEntries(table, steady).entries;
  return entry && (found.every((each) => matches(tables[table], entry, each)) ? entry : without(entry, 'whole'));
}

function steadyReplacement({ check }: Outcome, runs: Seen[]): unknown {
  const { table } = check;
  if (table && check.key === 'exactly') {
    const extras = runs.map(({ replacement, view }) => view.entries(table, replacement as Entry[]));
    const { entries } = commonEntries(table, extras);
    return entries.length > 0 ? entries : undefined;
  }
  if (table) return steadyEntry(table, runs);
  const name = String(check.path.at(-1));
  return runs.map(({ replacement, view }) => ({ [name]: view.value(check, replacement) })).reduce(commonPart)[name];
}

const idOf = ({ check }: Outcome) => JSON.stringify([check.path, check.row]);

/** The outcomes of the first run of a case, each with the replacement that all of its runs have in common. A run without evidence confirms nothing. */
export function steadyOutcomes(runs: (Evidence | undefined)[]): SteadyOutcome[] {
  const written = runs.map((run) => run?.outcomes.filter(({ check }) => !check.declared) ?? []);
  const byId = written.map((outcomes) => new Map(outcomes.map((outcome) => [idOf(outcome), outcome])));
  const views = new Map<State, StableView>();
  const viewOf = (state: State) => {
    const view = views.get(state) ?? StableView.of(state, (runs[0] as Evidence).scenario);
    views.set(state, view);
    return view;
  };
  return (written[0] ?? []).map((first) => {
    if (first.passed || first.mistake) return first;
    const failed = byId.flatMap((outcomes) => {
      const { state, replacement } = outcomes.get(idOf(first)) ?? {};
      return state ? [{ replacement, view: viewOf(state) }] : [];
    });
    const replaced = failed.filter(({ replacement }) => replacement !== undefined);
    if (failed.length === runs.length && (first.check.absent || replaced.length === 0)) return first;
    const replacement = replaced.length === runs.length ? steadyReplacement(first, replaced) : undefined;
    return { ...first, replacement, varies: replacement === undefined };
  });
}
