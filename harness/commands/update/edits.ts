import { isMap, isScalar, isSeq, type Node, stringify } from 'yaml';
import { tables } from '../../kernel/tables/registry.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Path, YamlFile } from '../../support/yaml/yaml-file.ts';

/** Replaces a stretch of a file's text. Nothing outside it is touched, so comments and layout stay. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

const lineStart = (text: string, offset: number) => text.lastIndexOf('\n', offset - 1) + 1;

const lineEnd = (text: string, offset: number) =>
  text.includes('\n', offset) ? text.indexOf('\n', offset) + 1 : text.length;

const rangeOf = (node: unknown): [number, number] => [(node as Node).range?.[0] ?? 0, (node as Node).range?.[1] ?? 0];

const isBlockText = (node: unknown) => isScalar(node) && node.type === 'BLOCK_LITERAL';

/** A value on one line, safe inside brackets too. */
const inline = (value: unknown): string =>
  stringify([value], {
    collectionStyle: 'flow',
    lineWidth: 0,
    flowCollectionPadding: false,
    blockQuote: false,
    doubleQuotedAsJSON: true,
  })
    .trim()
    .slice(1, -1);

/** The lines of one entry in a block of text. */
function rowRange({ text }: YamlFile, check: Check): [number, number] {
  const start = text.split('\n', check.place.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
  let end = lineEnd(text, start);
  while (check.table && tables[check.table].continues?.(text.slice(end, lineEnd(text, end)), check.text)?.joins)
    end = lineEnd(text, end);
  return [start, end];
}

export function replacing(source: YamlFile, check: Check, value: unknown): Edit | undefined {
  const { node } = source.find(check.path);
  if (!node) return undefined;
  if (check.row !== undefined) {
    const [start, end] = rowRange(source, check);
    return isBlockText(node)
      ? { start, end, text: `${/^ */.exec(source.text.slice(start, end))?.[0]}${value}\n` }
      : undefined;
  }
  const [start, end] = rangeOf(node);
  const quoted = isScalar(node) && node.type === 'QUOTE_DOUBLE' && typeof value === 'string';
  const ending = source.text[end - 1] === '\n' ? '\n' : '';
  // A list that stood level with its key needs indenting once it is on one line.
  const margin =
    isSeq(node) && !node.flow && source.text.slice(lineStart(source.text, start), start).trim() === '' ? ' ' : '';
  return {
    start,
    end,
    text: (start === end ? ' ' : margin) + (quoted ? JSON.stringify(value) : inline(value)) + ending,
  };
}

/** Takes a line out of its list, unless it is all that is there. */
export function removing(source: YamlFile, check: Check): Edit | undefined {
  const { text } = source;
  const { node } = source.find(check.path);
  if (check.row !== undefined) {
    const [start, end] = rowRange(source, check);
    return isBlockText(node) &&
      String(isScalar(node) && node.value)
        .trim()
        .includes('\n')
      ? { start, end, text: '' }
      : undefined;
  }
  const list = source.find(check.path.slice(0, -1)).node;
  if (!isSeq(list) || list.items.length < 2) return undefined;
  const index = Number(check.path.at(-1));
  const [start, end] = rangeOf(list.items[index]);
  if (list.flow) {
    const [before, after] = [list.items[index - 1], list.items[index + 1]];
    return after ? { start, end: rangeOf(after)[0], text: '' } : { start: rangeOf(before)[1], end, text: '' };
  }
  const comment = /#.*\n?/.exec(text.slice(end, lineEnd(text, end)))?.[0];
  const margin = /^ */.exec(text.slice(lineStart(text, start)))?.[0];
  return { start: lineStart(text, start), end: lineEnd(text, end - 1), text: comment ? margin + comment : '' };
}

/** Adds lines to the list under `key` in a block, making the list if there is none. */
export function adding(source: YamlFile, block: Path, key: string, lines: string[]): Edit | undefined {
  const { text } = source;
  const insert = (offset: number, added: string): Edit => ({ start: offset, end: offset, text: added });
  const below = (offset: number, rows: string[]) =>
    insert(
      lineEnd(text, offset),
      (text[lineEnd(text, offset) - 1] === '\n' ? '' : '\n') + rows.map((row) => `${row}\n`).join(''),
    );
  const column = (offset: number) => ' '.repeat(offset - lineStart(text, offset));
  const { node } = source.find([...block, key]);
  if (isBlockText(node)) {
    const [start, end] = rangeOf(node);
    return below(
      end - 1,
      lines.map((line) => /^\n*( *)/.exec(text.slice(lineEnd(text, start)))?.[1] + line),
    );
  }
  if (isScalar(node)) return { start: rangeOf(node)[0], end: rangeOf(node)[1], text: inline([node.value, ...lines]) };
  if (isSeq(node)) {
    const last = node.items.at(-1);
    if (node.flow)
      return insert(
        last ? rangeOf(last)[1] : rangeOf(node)[0] + 1,
        `${last ? ', ' : ''}${lines.map(inline).join(', ')}`,
      );
    return below(
      rangeOf(last)[1] - 1,
      lines.map((line) => `${column(rangeOf(node)[0])}- ${inline(line)}`),
    );
  }
  const map = source.find(block).node;
  const { offset } = source.find([...block, 'exactly']);
  if (!isMap(map)) return undefined;
  if (map.flow) return insert(offset, `${key}: ${inline(lines)}, `);
  return insert(
    offset,
    `${key}:\n${lines.map((line) => `${column(offset)}  - ${inline(line)}\n`).join('')}${column(offset)}`,
  );
}

/** Applies those edits that do not overlap an earlier one, and returns them with the new text. */
export function applyEdits<E extends Edit>(text: string, edits: E[]): { text: string; applied: E[] } {
  const applied: E[] = [];
  let result = '';
  let reached = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    if (edit.start < reached || edit.start === applied.at(-1)?.start) continue;
    result += text.slice(reached, edit.start) + edit.text;
    reached = edit.end;
    applied.push(edit);
  }
  return { text: result + text.slice(reached), applied };
}
