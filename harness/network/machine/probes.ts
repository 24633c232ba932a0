import type { Answer } from '../../sandbox/channel.ts';
import type { CommandResult, Probe } from '../../scenario/expect/check.ts';
import { RUN } from '../../support/host/paths.ts';
import { quote } from '../../support/text.ts';

/** Status 127 inside a pipeline tells of a missing program that bash itself did not look for, as under `timeout`. */
const WATCH_PIPELINES = `trap '[[ " \${PIPESTATUS[*]}" != *" 127"* ]] || echo netproof: no program >>${RUN}/missing' DEBUG EXIT; `;

/** When a signal ends a command, the agent's bash names the signal and then prints its own code around the command. */
const OBITUARY = /^\S+: line \d+: +\d+ (\S.*?) +\( echo 500 > \/proc\/self\/oom_score_adj;[\s\S]*?\$RUN\/stderr\n?/;

/** The agent's lines for the probe at `index` of a request, in that network namespace and with that time limit. */
export function probeLines(
  { command, builtin, strict }: Probe,
  index: number,
  netns: string,
  seconds: number,
): string[] {
  const own = netns === 'main' ? command : `at ${netns} bash -c "$(declare -f slurp print_file); "${quote(command)}`;
  const bus = !builtin && netns === 'main' && /\b(network|bus)ctl\b/.test(command) ? ['need_bus'] : [];
  const run = builtin
    ? own
    : `user_command ${netns} ${seconds} ${quote(strict ? WATCH_PIPELINES + command : command)} ${index} ${strict ? 1 : ''}`;
  return [`section stdout.${index}`, ...bus, run, `status=$?; section status.${index}; echo $status`];
}

export const resultOfProbe = ({ sections }: Answer, index: number): CommandResult => ({
  status: Number(sections.get(`status.${index}`) ?? 127),
  stdout: (sections.get(`stdout.${index}`) ?? '').replace(OBITUARY, '$1\n'),
  stderr: sections.get(`stderr.${index}`) ?? '',
});
