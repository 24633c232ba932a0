/** Something cut into parts, which can be put together again without some of them. */
export interface Split<Whole> {
  parts: unknown[];
  without(removed: Set<unknown>): Whole;
}

export type Splitter = (text: string) => Split<string>;

/** A split of a text into runs of `pieces`. Those for which `mayGo` is false always stay. */
export function inPieces(pieces: string[], mayGo = (_index: number) => true): Split<string> {
  const all = pieces.map((text) => ({ text }));
  return {
    parts: all.filter((_, index) => mayGo(index)),
    without: (removed) => all.flatMap((piece) => (removed.has(piece) ? [] : piece.text)).join(''),
  };
}

/** The lines of a text, each with its ending. */
const rowsIn = (text: string): string[] => text.split(/(?<=\n|\r(?!\n))/);

export const byRows: Splitter = (text) => inPieces(rowsIn(text));
