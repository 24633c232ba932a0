import { z } from 'zod';
import type { Table } from '../../kernel/table.ts';
import { filled } from '../../support/yaml/schema-fields.ts';
import type { Path } from '../../support/yaml/yaml-file.ts';
import type { Context } from './check.ts';

export const rowsSchema = z.union([z.array(filled), filled]);

export interface Row {
  text: string;
  path: Path;
  row?: number | undefined;
}

/** The entries of a list, where a block of text counts as a list of its lines. */
export function rowsOf(value: string | string[], context: Context, table?: Table): Row[] {
  const blocks: [string, Path][] = Array.isArray(value) ? value.map((text, index) => [text, [index]]) : [[value, []]];
  return blocks.flatMap(([block, path]) => {
    const rows: Row[] = [];
    for (const [row, line] of block.split('\n').entries()) {
      if (line.trim() === '' || (table && line.trim().startsWith('#'))) continue;
      const previous = rows.at(-1);
      const next = previous && context.at(path, () => table?.continues?.(line, previous.text), row);
      if (previous && next?.joins) previous.text += ` ${next.line.trim()}`;
      else rows.push({ text: (next?.line ?? line).trim(), path, row: block.includes('\n') ? row : undefined });
    }
    return rows;
  });
}
