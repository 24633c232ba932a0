import { removableParts } from '../../shrink/delta-debugging.ts';
import { NEEDING_VM } from '../grammar.ts';
import { levelsOf, type Trait } from '../traits.ts';
import { type History, specOfHistory } from './history.ts';

type Fails = (history: History) => Promise<boolean>;

/** The parts of one sort, and the history without some of them. */
type Cut = (history: History) => [parts: unknown[], without: (removed: Set<unknown>) => History];

const ofEvents: Cut = (history) => [
  history.events,
  (removed) => ({ ...history, events: history.events.filter((each) => !removed.has(each)) }),
];

const ofEdits: Cut = (history) => [
  history.events.flatMap(({ edits }) => edits),
  (removed) => ({
    ...history,
    events: history.events.map((each) => ({ ...each, edits: each.edits.filter((edit) => !removed.has(edit)) })),
  }),
];

/** A trait goes from every version of the files at once, so each stays valid. */
const ofTraits =
  (some: Trait[]): Cut =>
  (history) => {
    const { gone } = history;
    const hidden = new Set([...gone].flatMap((each) => [each, ...levelsOf(each).flat()]));
    return [
      some.filter((each) => !hidden.has(each)),
      (removed) => ({ ...history, gone: new Set([...gone, ...(removed as Set<Trait>)]) }),
    ];
  };

/** Takes away steps, edits and settings for as long as the history `fails`. */
export async function minimiseHistory(start: History, fails: Fails, jobs: number): Promise<History> {
  let history = start;
  const levels = levelsOf(start.traits);
  // Once these are gone, every further try runs in a namespace.
  const costly = levels.flat().filter(({ name }) => NEEDING_VM.includes(name));
  const cuts = [ofTraits(costly), ofEvents, ofEdits, ...levels.map(ofTraits)];
  const isWhole = ({ events, traits, gone }: History) => events[0] && traits.has.some((link) => !gone.has(link));
  const textOf = () => JSON.stringify(specOfHistory(history, undefined));
  for (let before = ''; before !== textOf(); ) {
    before = textOf();
    for (const cut of cuts) {
      const [parts, without] = cut(history);
      const holds = async (removed: Set<unknown>) => Boolean(isWhole(without(removed))) && fails(without(removed));
      history = without(await removableParts(parts, holds, jobs));
    }
  }
  return history;
}
