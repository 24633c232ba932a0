import { isDeepStrictEqual } from 'node:util';
import type { Json } from '../../kernel/grammar.ts';
import { TABLE_NAMES } from '../../kernel/tables/registry.ts';
import type { Image } from '../../sandbox/image/image.ts';
import { words } from '../../support/text.ts';
import { type Difference, differences } from '../show/diff.ts';
import { presentDifferences } from '../show/print.ts';
import { type Recording, record } from '../show/recording.ts';
import { expectationOfDifferences } from '../show/to-expectations.ts';
import { caseOn, expecting, withoutExpectations } from './draft.ts';
import type { DraftRunner } from './draft-runner.ts';
import type { Goal } from './goal.ts';
import { keepsWordsOf } from './required-words.ts';

/** How often a version is run before what it did counts as its own, and not as chance. */
const REPEATS = 3;

async function compare(
  runner: DraftRunner,
  spec: Json,
  count: number,
): Promise<{ recordings: Recording[]; found: Difference[] }> {
  const scenario = runner.read(spec);
  const repeats = await runner.map(runner.images, async (image) => {
    const own: Recording[] = [];
    while (own.length < count) own.push(await record(runner.run, caseOn(runner.run, scenario, image).scenario, image));
    return own;
  });
  return { recordings: repeats.map(([first]) => first as Recording), found: differences(repeats) };
}

/** A line with those that other versions have in its place. */
function alongWith({ table, line }: Difference, found: Difference[]): Difference[] {
  const subjectOf = (text: string) =>
    words(text)
      .slice(0, /^(links|networkd)$/.test(table) ? 2 : 1)
      .join();
  return found.filter((each) => each.table === table && subjectOf(each.line) === subjectOf(line));
}

/** The first difference between the versions. One in a table goes before those in the settings of links. */
export async function differenceGoal(runner: DraftRunner, draft: Json): Promise<Goal | undefined> {
  if (runner.images.length < 2) return undefined;
  const start = withoutExpectations(draft);
  const { recordings, found } = await compare(runner, start, REPEATS);
  const first = found.find(({ table }) => TABLE_NAMES.some((name) => name === table)) ?? found[0];
  if (!first) return undefined;
  const kept = alongWith(first, found);
  const text = kept.map(({ line }) => line).join('\n');
  const links = words(text).filter((word) => recordings.some(({ state }) => Object.hasOwn(state.networkd, word)));
  const setupsIn = (seen: Recording[]) => seen.map(({ state }) => links.map((link) => state.networkd[link]?.setup));
  const keepsWords = keepsWordsOf(text, start, links);
  const remains = (now: { recordings: Recording[]; found: Difference[] }) =>
    isDeepStrictEqual([alongWith(first, now.found), setupsIn(now.recordings)], [kept, setupsIn(recordings)]);
  return {
    kind: 'difference',
    text: `${first.line} (only on ${first.only.join(', ')})`,
    others: found.length - kept.length,
    start,
    holds: async (spec) => keepsWords(spec) && remains(await compare(runner, spec, 1)),
    async confirm(spec) {
      const now = await compare(runner, spec, 2);
      if (!remains(now)) return undefined;
      const last = now.recordings.at(-1) as Recording;
      const saved = expecting(spec, expectationOfDifferences(kept, last));
      const isUnlike = ({ name }: Image) =>
        kept.some(({ only }) => only.includes(name) !== only.includes(String(last.image)));
      const failsOn: string[] = [];
      for (const image of runner.images.filter(isUnlike))
        if (await runner.failsTwice(saved, image, () => true).catch(() => false)) failsOn.push(image.name);
      return {
        spec: failsOn.length > 0 ? saved : undefined,
        failsOn,
        results: [],
        differences: now.found,
        report: presentDifferences(now.recordings, now.found),
      };
    },
  };
}
