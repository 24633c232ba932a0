import { needsOfFiles } from '../../sandbox/needs.ts';
import { type ConfigFile, textOf } from '../../scenario/files.ts';
import { type Machine, RELOAD_UDEV } from '../machine/machine.ts';
import { mustRun, type StepKind } from './step.ts';

/** Each file below networkd's folders, after a heading with its mode. A folder has the heading alone. */
const LIST = `while IFS= read -r -d '' entry; do section "$entry"; print_file "\${entry#* }"; done < <(
  find /{etc,run}/systemd/network \\( -type f -size -8192k -o -type d \\) -printf '%m %p\\0' 2>/dev/null)`;

/**
 * A command may write configuration or change its mode, and what that needs shows only now. udev would notice
 * a new file only after 3 s of real time, which settling does not take.
 */
export async function takeStock(machine: Machine): Promise<void> {
  const { sections } = await machine.channel.ask(`${RELOAD_UDEV}\n${LIST}`);
  const found = [...sections].map(([heading, text]) => {
    const [, mode = '', path = ''] = /^(\d+) (.*)/s.exec(heading) ?? [];
    return { path, text, mode: Number.parseInt(mode, 8), known: machine.files.get(path) };
  });
  const written = found
    .filter(
      ({ path, text, known }) => text !== '' && !path.includes('/000-netproof-') && text !== (known && textOf(known)),
    )
    .map(({ path, text }): [string, ConfigFile] => [path, { content: Buffer.from(text) }]);
  machine.files = new Map([...machine.files, ...written]);
  const closed = found.filter(({ mode, known }) => (mode & 4) === 0 && mode !== known?.mode);
  await machine.options.require([
    ...needsOfFiles(written, machine.options.version, machine.wiring.hasCards),
    ...closed.map(({ path }) => ({ what: 'accounts', because: `the mode of ${path}` })),
  ]);
}

export const run: StepKind<'run'> = {
  take: (machine, command) => mustRun(machine, command, false).then(() => takeStock(machine)),
  describe: (command) => command.trim().split('\n')[0] ?? '',
};
