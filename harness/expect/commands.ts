import { runInNewContext } from 'node:vm';
import { z } from 'zod';
import { filled, mapping, oneOrMore, parsed, text } from '../scenario/fields.ts';
import { lastLines, lines } from '../text.ts';
import { type Claim, expectation, type Finding, NO_PROGRAM, type Observation } from './check.ts';

const command = mapping({
  run: filled.describe('A bash command, run in the sandbox'),
  stdout: z
    .union([text, z.boolean().transform(String)])
    .optional()
    .describe('All that it prints, apart from white space around it'),
  contains: filled.optional().describe('Some of what it prints'),
  matches: parsed((source) => new RegExp(source, 'm'))
    .optional()
    .describe('A regular expression for some of what it prints'),
  status: z.int().optional().describe('Default: 0'),
});

type Command = z.output<typeof command>;

/** Timed out, not executable, not found, killed: the command never gave its answer. */
const NO_ANSWER = [124, 126, 127, 137];

/** A stranger's expression may backtrack without end. */
function search(pattern: RegExp, output: string): Finding['holds'] {
  try {
    return runInNewContext('pattern.test(output)', { pattern, output }, { timeout: 2000 });
  } catch {
    return 'unknown';
  }
}

function test(
  { run, stdout, contains, matches, status = 0 }: Command,
  { answer }: Observation,
  absent: boolean,
): Finding {
  const [, name, path] = NO_PROGRAM.exec(answer.stderr) ?? [];
  // A command that must hold may expect that, or have another program to fall back on.
  if ((name ?? path) && (absent || (status !== 127 && !run.includes('||'))))
    return { holds: 'unknown', mistake: true, actual: [`the image has no program ${name ?? path}`] };
  const output = answer.stdout.trim();
  const actual = lines(lastLines(output, 20) || '(no output)');
  if (answer.status !== status) {
    const aboutOutput = (stdout ?? contains ?? matches) !== undefined;
    const holds = aboutOutput || NO_ANSWER.includes(answer.status) ? 'unknown' : false;
    return { holds, actual: [`exit status ${answer.status}`, ...actual, ...lines(lastLines(answer.stderr, 5))] };
  }
  const plain =
    (stdout === undefined || stdout.trim() === output) && (contains === undefined || output.includes(contains));
  return {
    holds: plain && (matches ? search(matches, output) : true),
    actual,
    replacement: stdout === undefined ? undefined : output,
  };
}

export const commands = expectation(oneOrMore(command), (list, { absent }) =>
  list.map((each, index): Claim => {
    const { run, stdout, contains, matches } = each;
    const wanted = stdout === undefined ? (contains ?? matches) : JSON.stringify(stdout);
    return {
      text: wanted === undefined ? run.trim() : `${run.trim()}  prints  ${wanted}`,
      path: stdout === undefined ? [index] : [index, 'stdout'],
      written: { ...each, ...(matches && { matches: matches.source }) },
      probe: { command: run, strict: true },
      test: (seen) => test(each, seen, absent),
    };
  }),
);
