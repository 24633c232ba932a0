import type { Entry } from '../../kernel/grammar.ts';
import { type Link, readLinks } from '../../kernel/links.ts';
import { TABLE_NAMES, type TableName, tables } from '../../kernel/tables/registry.ts';
import type { Answer } from '../../sandbox/channel.ts';
import { MachineError } from '../../support/errors.ts';
import { groupBy, lastLines, lines, quote } from '../../support/text.ts';
import { INTERRUPTED, tcScript } from './dump-tc.ts';

export type Tables = Record<TableName, Entry[]> & { links: Link[] };

interface Dump {
  table: TableName | 'links';
  command: string;
  family?: string;
}

/** Splits `ip -6 rule show` into the program with its options, and the rest. */
const split = (command: string) => /^(\S+(?: -\S+)*) (.*)/.exec(command)?.slice(1) ?? [];

/** Reads a namespace's tables with one run of each program. */
export class Dumper {
  readonly #runs: [program: string, dumps: Dump[]][];

  constructor(names: TableName[]) {
    const dumps: Dump[] = names.flatMap((table) => tables[table].dumps.map((dump) => ({ ...dump, table })));
    // Links come last: their dump takes the kernel's routing lock, so a change that was half made is whole after it.
    this.#runs = [
      ...groupBy(
        [...dumps, { table: 'links' as const, command: 'ip link show' }],
        ({ command }) => split(command)[0] ?? '',
      ),
    ];
  }

  script(netns: string): string[] {
    return this.#runs.map(([program, dumps], index) => {
      const options = `-json ${program === 'bridge' ? '' : '-details'}`;
      const commands = quote(dumps.map(({ command }) => split(command)[1]).join('\n'));
      const withClasses = dumps.some(({ table }) => table === 'classes');
      const list =
        program === 'tc' ? tcScript(netns, withClasses) : `at ${netns} ${program} ${options} -batch - <<<${commands}`;
      return `section dump.${netns}.${index}; ${list} || section failed`;
    });
  }

  /** Undefined if the kernel says that a table changed while it was read. */
  read(netns: string, { sections }: Answer): Tables | undefined {
    const result = Object.fromEntries([...TABLE_NAMES, 'links'].map((name) => [name, []])) as unknown as Tables;
    for (const [index, [program, dumps]] of this.#runs.entries()) {
      const output = sections.get(`dump.${netns}.${index}`) ?? '';
      if (output.includes(INTERRUPTED)) return undefined;
      // Each JSON answer is one line. The tables of `tc` each pick their own lines.
      const parts = program === 'tc' ? dumps.map(() => output) : lines(output);
      if (sections.has('failed') || parts.length !== dumps.length) {
        throw new MachineError(`${program} could not list the kernel's tables: ${lastLines(output, 3).slice(-500)}`);
      }
      for (const [position, { table, family }] of dumps.entries()) {
        if (table === 'links') result.links = readLinks(parts[position] ?? '');
        else result[table] = result[table].concat(tables[table].read(parts[position] ?? '', family));
      }
    }
    const links = new Map<unknown, Link>(result.links.map((link) => [link.ifname, link]));
    for (const name of TABLE_NAMES) {
      const { complete } = tables[name];
      if (!complete) continue;
      result[name] = result[name].map((entry) => {
        const link = links.get(entry.dev);
        return link ? complete(entry, link) : entry;
      });
    }
    return result;
  }
}
