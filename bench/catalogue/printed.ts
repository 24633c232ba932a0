import { findAll } from '../../harness/kernel/match.ts';
import { TABLE_NAMES, tables } from '../../harness/kernel/tables/registry.ts';
import type { Opened } from '../../harness/run/open-sandbox.ts';
import { checksFrom, type ExpectSpec } from '../../harness/scenario/expect/registry.ts';
import { messageOf } from '../../harness/support/errors.ts';
import { lines } from '../../harness/support/text.ts';

export interface Agreement {
  lines: number;
  disagreements: string[];
}

/** What is learnt from traffic, or still in the making, can change between two looks. */
const FLEETING =
  /\b(REACHABLE|STALE|DELAY|PROBE|INCOMPLETE|FAILED|NOARP)\b|^\S+ dev \S+ (dst \S+ )?(vlan \d+ )?(master \S+|self) *$/;

/**
 * Pastes what `ip`, `bridge` and `tc` print into expectations, and matches each line against the tables as we read them.
 * The machine must be one that reads all tables.
 */
export async function checkPrintedLines({ machine, settled }: Pick<Opened, 'machine' | 'settled'>): Promise<Agreement> {
  const dumps = TABLE_NAMES.flatMap((name) => tables[name].dumps.map(({ command }) => ({ name, command })));
  const answers = await machine.probe(
    dumps.map(({ command }) => ({ command: command.replace('ip address', 'ip -oneline address'), builtin: true })),
  );
  const result: Agreement = { lines: 0, disagreements: [] };
  for (const [index, { name }] of dumps.entries()) {
    const isEntry = (line: string) => !FLEETING.test(line) && (name !== 'vlans' || /\s\d+(\s|$)/.test(line));
    const text = lines(answers[index]?.stdout ?? '')
      .filter(isEntry)
      .join('\n');
    try {
      for (const { pattern = {}, text: line } of text ? checksFrom({ [name]: text } as ExpectSpec) : []) {
        result.lines++;
        if (findAll(tables[name], pattern, settled.state[name]).length === 0)
          result.disagreements.push(`${name}: nothing matches ${line}`);
      }
    } catch (error) {
      result.disagreements.push(`${messageOf(error)}, in:\n${text}`);
    }
  }
  return result;
}
