import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Machine } from '../network/machine/machine.ts';
import { fullVersionOf } from '../sandbox/image/full-version.ts';
import { InputError } from '../support/errors.ts';
import { printable, quote } from '../support/text.ts';
import { configured, type InputFlags, lazyImports, withInputOptions } from './shared-flags.ts';

const FOREVER = Number.POSITIVE_INFINITY;

const SHELL = String.raw`PS1='netproof:\w\$ ' exec bash --norc`;

/** tcpdump would step down to an account of its own, which a sandbox with one user id does not have. */
const PLAIN_TCPDUMP = String.raw`[[ $ONE_USER ]] && found=$(type -P tcpdump) && mkdir -p /usr/local/sbin &&
  printf '#!/bin/sh\nexec %s -Z root "$@"\n' "$found" >/usr/local/sbin/tcpdump && chmod +x /usr/local/sbin/tcpdump`;

/** The pseudo-terminal is the sandbox's own. Ours only passes bytes, so nothing in there can type into it. */
async function terminal({ channel }: Machine, command: string): Promise<number> {
  const { stdin, stdout } = process;
  const script = `terminal ${stdout.rows || 24} ${stdout.columns || 80} ${quote(process.env.TERM ?? 'vt100')} ${quote(command)}`;
  const type = (keys: Buffer) => channel.input.write(keys);
  let typing = false;
  const relay = (data: Buffer) => {
    // Keys sent any sooner could overtake the request.
    if (!typing) stdin.setRawMode(true).on('data', type);
    typing = true;
    stdout.write(data);
  };
  try {
    return (await channel.ask(`printf '\\r'; ${script}`, { timeoutMs: FOREVER, relay })).status;
  } finally {
    stdin.setRawMode(false).off('data', type).pause();
  }
}

async function batch({ channel }: Machine, command: string): Promise<number> {
  const { status, output, sections } = await channel.ask(`user_command main 0 ${quote(command)} shell`, {
    timeoutMs: FOREVER,
  });
  process.stdout.write(output);
  process.stderr.write(sections.get('stderr.shell') ?? '');
  return status;
}

async function shell(operands: string[], flags: InputFlags): Promise<void> {
  const dashes = process.argv.indexOf('--');
  const words = dashes < 0 ? [] : process.argv.slice(dashes + 1);
  const paths = operands.slice(0, operands.length - words.length);
  if (paths.length === 0) throw new InputError('name what to apply before "--"');
  if (paths.includes('-') && words.length === 0)
    throw new InputError('standard input holds the configuration, so give a command after "--", or name a file');
  const options = await configured(flags);
  const { open, Run, readMachineInput } = await lazyImports();
  const { scenario, assumed } = readMachineInput(paths, options);
  const run = new Run(options);
  const image = run.images.at(-1);
  if (!image || (flags.systemd && run.images.length > 1))
    throw new InputError('a shell is on one version: name one with --systemd');

  await using opened = await open(run, scenario, image, options.steps, true);
  const { machine, placement, settled } = opened;
  const interactive = process.stdin.isTTY && process.stdout.isTTY;
  const greeting =
    words.length === 0 && interactive
      ? [
          `systemd ${fullVersionOf(await placement.image.root()) ?? placement.image.version} · ${placement.backend.name}; "exit" throws it all away`,
        ]
      : [];
  for (const line of [
    ...assumed.map((each) => `assumed ${each}`),
    ...settled.problems.map((problem) => problem.text),
    ...greeting,
  ]) {
    console.error(`netproof: ${printable(line)}`);
  }
  await machine.channel.ask(`need_bus; calm_detection; ${PLAIN_TCPDUMP}`);
  // One word is a command line for the sandbox's bash, and several are a program with its arguments.
  const command = words.length > 1 ? words.map(quote).join(' ') : words[0];
  process.exitCode = interactive
    ? await terminal(machine, command ?? SHELL)
    : await batch(machine, command ?? (await text(process.stdin)));
}

export function addShell(program: Command): void {
  const command = program
    .command('shell')
    .description('apply a configuration, then open a shell in its sandbox or run one command there')
    .usage('[options] <path...> [-- command]');
  withInputOptions(command.argument('<path...>', 'networkd files, cloud-init or netplan input, or a scenario')).action(
    shell,
  );
}
