import { linesOf } from '../../scenario/systemd/lines.ts';
import { inPieces, type Splitter } from './split.ts';

/** Two parts: all comments and blank lines, and all carriage returns. */
export const byLayout: Splitter = (text) => {
  const [filler, returns] = [Symbol(), Symbol()];
  return {
    parts: [filler, returns],
    without(removed) {
      const lines = linesOf(text).filter((line) => !removed.has(filler) || line.text !== '');
      const kept = lines.map(({ written }) => written).join('');
      return removed.has(returns) ? kept.replaceAll('\r\n', '\n') : kept;
    },
  };
};

export const bySections: Splitter = (text) => {
  const sections: string[] = [];
  for (const { heading, written } of linesOf(text))
    sections.push(heading === undefined ? (sections.pop() ?? '') + written : written);
  return inPieces(sections);
};

/** A heading goes only with its section, whose lines would otherwise join the one before. */
export const bySettings: Splitter = (text) => {
  const lines = linesOf(text);
  return inPieces(
    lines.map(({ written }) => written),
    (index) => lines[index]?.heading === undefined,
  );
};
