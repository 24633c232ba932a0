import type { Command, Option } from 'commander';
import { makeProgram } from '../../harness/cli/program.ts';
import { groupBy } from '../../harness/support/text.ts';
import { table } from '../catalogue/catalogue.ts';
import { code, sentence } from './markdown.ts';

const nameOf = (command: Command): string =>
  command.parent?.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

const leavesOf = (command: Command): Command[] =>
  command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command];

const COMMANDS = leavesOf(makeProgram());

const meaningOf = ({ description, argChoices }: Option) =>
  sentence(description) + (argChoices ? ` It is one of ${argChoices.map(code).join(', ')}.` : '');

/** A usage has a line for each form, and only its first lacks the command's name. */
const formsOf = (command: Command) =>
  `netproof ${nameOf(command)} ${command.usage()}`.split('\n').map((form) => form.trim().replace(' [options]', ''));

export const commandsTable = (): string =>
  table(
    ['Command', 'What it does'],
    COMMANDS.map((command) => [formsOf(command).map(code).join('<br>'), sentence(command.description())]),
  );

/** Each option once, under the commands that take it. */
export function optionsTables(): string {
  const uses = COMMANDS.flatMap((command) =>
    command.options
      .filter(({ hidden }) => !hidden)
      .map((option) => ({ taker: nameOf(command), row: [code(option.flags), meaningOf(option)] })),
  );
  const options = groupBy(uses, ({ row }) => String(row)).values();
  const groups = groupBy(options, (same) => same.map(({ taker }) => taker).join(', '));
  const rowsOf = (group: (typeof uses)[]) => group.flatMap(([first]) => (first ? [first.row] : []));
  const width = (heading: string) => heading.split(',').length;
  return [...groups]
    .sort(([one], [other]) => width(other) - width(one))
    .map(([heading, group]) => `### ${heading}\n\n${table(['Option', 'Effect'], rowsOf(group))}`)
    .join('\n\n');
}
