import { placeText } from '../../support/errors.ts';
import type { Plan } from '../result.ts';

/** Without `--verbose`, of each list. */
const MOST_LINES = 40;

/** Places stand in a column, unless a line is longer than this. */
const WIDTH = 56;

type Rows = [label: string, values: string[]][];

const label = (text: string) => text.padEnd('interrupted'.length);

/** What changes and what is interrupted, each line with its place. */
export function planRows(plan: Plan | undefined, verbose = false): Rows {
  if (!plan) return [];
  const changes = plan.changes.map((each) => ({ ...each, text: `${each.sign} ${each.text}` }));
  const width = Math.min(WIDTH, Math.max(...[...changes, ...plan.interrupted].map(({ text }) => text.length)));
  const linesOf = (all: Plan['interrupted']) => {
    const shown = verbose ? all : all.slice(0, MOST_LINES);
    const more = all.length > shown.length ? [`... and ${all.length - shown.length} more (--verbose)`] : [];
    return [...shown.map((each) => `${each.text.padEnd(width)}   ${placeText(each)}`), ...more];
  };
  return [
    [label('changes'), changes[0] ? linesOf(changes) : ['none']],
    [label('interrupted'), linesOf(plan.interrupted)],
    [label('reachable'), plan.reachable],
  ];
}
