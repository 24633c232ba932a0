import { allInputs, type Scenario } from '../../scenario/scenario.ts';
import { isComment } from '../../scenario/systemd/lines.ts';
import type { Place } from '../../support/errors.ts';

/** The index after the last row of what starts at this one. A list may stand as far left as its key. */
export function blockEnd(rows: string[], start: number): number {
  const isItem = (row = '') => /^\s*-(\s|$)/.test(row);
  const [depth, isKey] = [rows[start]?.search(/\S/) ?? 0, !isItem(rows[start])];
  let end = start + 1;
  for (; end < rows.length; end++) {
    const row = rows[end] as string;
    const own = row.search(/\S/);
    if (!isComment(row) && (own < depth || (own === depth && !(isKey && isItem(row))))) break;
  }
  return end;
}

/** A renderer's input as the user wrote it, and the place of its first row. */
export interface WrittenInput {
  rows: string[];
  origin: Place;
}

/** An input that is written as YAML within a scenario has its lines and comments only there. */
export const writtenInputs = (scenario: Scenario): WrittenInput[] =>
  allInputs(scenario).map(({ text, origin, placeOf }) => {
    const rows = (placeOf ? scenario.source.text : text).split('\n');
    return { origin, rows: placeOf ? rows.slice(origin.line - 1, blockEnd(rows, origin.line - 1)) : rows };
  });

/** The rows of some inputs that are more than a comment, each with its place. */
export const placedRows = (inputs: WrittenInput[]): { row: string; place: Place }[] =>
  inputs.flatMap(({ rows, origin }) =>
    rows.flatMap((row, index) => (isComment(row) ? [] : { row, place: { ...origin, line: origin.line + index } })),
  );
