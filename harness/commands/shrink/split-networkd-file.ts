import { inPieces, rowsIn, type Splitter } from './split.ts';

const isComment = (row: string) => /^\s*[#;]/.test(row);
const isHeading = (line: string) => /^\s*\[/.test(line);
const isFiller = (line: string) => isComment(line) || line.trim() === '';

/** The lines of a systemd file, where one that backslashes continue counts as one. */
function linesIn(text: string): string[] {
  const found: string[] = [];
  let continued = false;
  for (const row of rowsIn(text)) {
    found.push(continued ? found.pop() + row : row);
    if (!isComment(row)) continued = row.trimEnd().endsWith('\\');
  }
  return found;
}

/** Two parts: all comments and blank lines, and all carriage returns. */
export const byLayout: Splitter = (text) => {
  const [filler, returns] = [Symbol(), Symbol()];
  return {
    parts: [filler, returns],
    without(removed) {
      const kept = linesIn(text).filter((line) => !removed.has(filler) || !isFiller(line));
      return removed.has(returns) ? kept.join('').replaceAll('\r\n', '\n') : kept.join('');
    },
  };
};

export const bySections: Splitter = (text) => {
  const sections: string[] = [];
  for (const line of linesIn(text)) sections.push(isHeading(line) ? line : (sections.pop() ?? '') + line);
  return inPieces(sections);
};

/** A heading goes only with its section, whose lines would otherwise join the one before. */
export const bySettings: Splitter = (text) => inPieces(linesIn(text), (line) => !isHeading(line));
