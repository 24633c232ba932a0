import { runInNewContext } from 'node:vm';
import { z } from 'zod';
import { lastLines, lines } from '../../support/text.ts';
import { filled, mapping, oneOrMore, parsed, text } from '../../support/yaml/schema-fields.ts';
import { type Claim, expectation, type Finding, type Observation } from './check.ts';

const command = mapping({
  run: filled.describe('A bash command, run in the sandbox'),
  stdout: z
    .union([text, z.boolean().transform(String)])
    .optional()
    .describe("The command's whole output, apart from the white space around it"),
  contains: filled.optional().describe("A text that the command's output must contain"),
  matches: parsed((source) => new RegExp(source, 'm'))
    .optional()
    .describe("A regular expression that some of the command's output must match"),
  status: z.int().optional().describe("The command's exit status. Default: 0"),
});

type Command = z.output<typeof command>;

/** Timed out, not executable, not found, killed: the command never gave its answer. */
const NO_ANSWER = [124, 126, 127, 137];

const NO_PROGRAM = /^netproof: no program ?(.*)$/m;

const NO_RESOLVED = 'netproof: no resolved';

/** Where resolved does not run, resolvectl prints nothing, and everything would seem absent. */
const guarded = (run: string) =>
  /\bresolvectl\b/.test(run) ? `resolvectl dns &>/dev/null || echo ${NO_RESOLVED} >&2; ${run}` : run;

const BAD_SYNTAX = /^bash: -c: line \d+: (syntax error|unexpected EOF).*/m;

/** iproute2's words for a link that is not there. */
const NO_LINK = /Cannot find device "(.+)"|Device "(.+)" does not exist/g;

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
  const [missing, name] = NO_PROGRAM.exec(answer.stderr) ?? [];
  // A command that must hold may expect that, or have another program to fall back on.
  if (missing && (absent || (status !== 127 && !run.includes('||')))) {
    const said = lines(answer.stderr).filter((line) => !NO_PROGRAM.test(line));
    const actual = name ? [`the image has no program ${name}`] : ['a program is missing', ...said.slice(-3)];
    return { holds: 'unknown', mistake: true, actual };
  }
  if (answer.stderr.includes(NO_RESOLVED))
    return { holds: 'unknown', mistake: true, actual: ['systemd-resolved does not run; use "resolved" or "resolves"'] };
  const [complaint] = BAD_SYNTAX.exec(answer.stderr) ?? [];
  if (complaint) return { holds: 'unknown', mistake: true, actual: [complaint] };
  const links = [...answer.stderr.matchAll(NO_LINK)].map(([, first, second]) => String(first ?? second));
  const output = answer.stdout.trim();
  const actual = lines(lastLines(output, 20) || '(no output)');
  if (answer.status !== status) {
    const aboutOutput = (stdout ?? contains ?? matches) !== undefined;
    const holds = aboutOutput || NO_ANSWER.includes(answer.status) ? 'unknown' : false;
    return { holds, links, actual: [`exit status ${answer.status}`, ...actual, ...lines(lastLines(answer.stderr, 5))] };
  }
  const plain =
    (stdout === undefined || stdout.trim() === output) && (contains === undefined || output.includes(contains));
  return {
    holds: plain && (matches ? search(matches, output) : true),
    links,
    actual,
    // What a command prints beside an error is nothing to hold it to.
    replacement: stdout === undefined || answer.stderr.trim() ? undefined : output,
  };
}

const commandList = oneOrMore(command).describe('Commands that must give this output or exit status');

export const commands = expectation(commandList, (list, { absent }) =>
  list.map((each, index): Claim => {
    const { run, stdout, contains, matches } = each;
    const wanted = stdout === undefined ? (contains ?? matches) : JSON.stringify(stdout);
    return {
      text: wanted === undefined ? run.trim() : `${run.trim()}  prints  ${wanted}`,
      path: stdout === undefined ? [index] : [index, 'stdout'],
      written: { ...each, ...(matches && { matches: matches.source }) },
      probe: { command: absent ? guarded(run) : run, strict: true },
      test: (seen) => test(each, seen, absent),
    };
  }),
);
