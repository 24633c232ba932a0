import { type Command, InvalidArgumentError, Option } from 'commander';
import type { InputOptions } from '../config/machine-input.ts';
import type { Config } from '../run/config-file.ts';

export function wholeNumber(least: number, most: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function shard(text: string): [number, number] {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError('Expected I/N with I from 1 to N, such as 2/4.');
  return [index, count];
}

export const repeated = (value: string, before: string[] = []): string[] => [...before, value];

export const commaSeparated = (value: string, before: string[] = []): string[] => [...before, ...value.split(',')];

function pairs(text: string, before: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([a-z][\w-]*)=(.+)$/is.exec(text) ?? [];
  if (!name || !value) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return { ...before, [name]: value };
}

/** What commander gives for the options that the config file can hold too. */
export type SharedFlags = Partial<Config> & { config?: string };

export const withCacheOptions = (command: Command): Command =>
  command
    .option(
      '--mirror <[suite=]url>',
      'the apt mirror to build images from, for all suites or for one; may be repeated',
      repeated,
    )
    .option('--config <file>', 'the config file to read (default: netproof.config.yaml in the working folder)');

export const withRunOptions = (command: Command): Command =>
  withCacheOptions(
    command
      .option(
        '--systemd <images>',
        'the images to run on, such as 252,257, 252.38, ubuntu-24.04, all or host (default: host where it will do, else 257)',
        repeated,
      )
      .addOption(
        new Option(
          '--backend <name>',
          'the kind of sandbox (default: auto, the fastest that gives a true answer)',
        ).choices(['auto', 'namespace', 'container', 'vm']),
      )
      .option('--realtime', 'really wait for the network to settle, with none of the short cuts that save time')
      .option('--renderer <name=command>', 'define a renderer of your own', pairs)
      .option('--renderer-source <name=folder>', 'run cloud-init or netplan from your working tree', pairs)
      .option(
        '--renderer-image <image>',
        'whose renderers to use where a scenario does not say; "same" gives each image its own',
      ),
  );

export const withJobs = (command: Command): Command =>
  command.option('-j, --jobs <n>', 'how many to run at once (default: one a core, up to 16)', wholeNumber(1, 1024));

export const withReportOptions = (command: Command): Command =>
  command
    .option(
      '--reporter <name>',
      'the form of the report: pretty, json, junit, github or html; may be repeated',
      commaSeparated,
    )
    .option('--output <file>', 'where the json, junit or html report goes')
    .option('--strict', 'fail for a warning too')
    .option('--allow <code>', 'accept the findings with this code; may be repeated', commaSeparated)
    .option('--verbose', 'list all that was assumed and not checked, and cut no list short');

export type InputFlags = SharedFlags & InputOptions & { steps?: number };

export const withInputOptions = (command: Command): Command =>
  withRunOptions(
    command
      .option('--link <name[=mac]>', 'a NIC, in place of those worked out from the files; may be repeated', repeated)
      .option('--dhcp <link[=lease]>', 'put a DHCPv4 server on a link, such as eth0=192.0.2.10/24', repeated)
      .option('--ra <link[=prefix]>', 'put an advertising router on a link, such as eth0=2001:db8::/64', repeated)
      .option('--no-servers', 'assume no DHCP server or router where the configuration asks for one')
      .option('--with <renderer>', 'the renderer for a YAML file')
      .option('--matrix <name=value>', "a value of a scenario's matrix; may be repeated", pairs)
      .option('--steps <n>', "take only so many of a scenario's steps", wholeNumber(0, 500)),
  );

export async function configured<Given extends SharedFlags>(given: Given): Promise<Config & Given> {
  const { readConfig, withConfig } = await import('../run/config-file.ts');
  const options = withConfig(readConfig(given.config), given);
  const images = [options.systemd ?? [], options.rendererImage ?? []].flat();
  if (images.length > 0) await (await import('../sandbox/image/image.ts')).learnVersions(images.join());
  return options;
}

export const lazyImports = () => import('./lazy-imports.ts');

export const print = (text: string): void => void process.stdout.write(`${text}\n`);
