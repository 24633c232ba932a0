import { chmodSync, copyFileSync } from 'node:fs';
import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import { aptArguments } from './apt.ts';
import type { BuildOptions, Recipe } from './recipe.ts';
import { stageReader } from './stages.ts';

const LEFT_OUT = ['doc', 'man', 'info', 'locale'].map((name) => `--dpkgopt=path-exclude=/usr/share/${name}/*`);

/**
 * Runs the rest of the command line in a process group of its own, and kills the group when our end of standard
 * input closes, as it does however we die.
 */
const GUARD =
  'exec 3<&0; (read -r _ <&3; kill -KILL 0) >/dev/null 2>&1 & guard=$!; "$@" </dev/null; status=$?; kill $guard; exit $status';

/** Without root, apt runs under another user id, which may not read the keys where they are. */
function keyringFlags({ keyring, temporary }: BuildOptions): string[] {
  if (!keyring) return [];
  const copy = `${temporary}/${basename(keyring)}`;
  copyFileSync(keyring, copy);
  chmodSync(copy, 0o644);
  return [`--keyring=${copy}`];
}

/** Unpacks a suite's packages into `root`, all owned by us, with no device nodes and no set-user-id bits. */
export async function bootstrap(
  inputs: Recipe['inputs'],
  variant: string,
  root: string,
  options: BuildOptions,
): Promise<void> {
  const { $ } = await import('zx/core');
  const asRoot = process.getuid?.() === 0;
  // As root it mounts in the tree. In a namespace of its own, those mounts end with it.
  const contain = asRoot ? ['unshare', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'] : [];
  const apt = aptArguments(inputs, options.mirrors);
  const flags = [
    `--mode=${asRoot ? 'root' : 'unshare'}`,
    `--variant=${variant}`,
    ...inputs.packages.map((name) => `--include=${name}`),
    '--aptopt=Acquire::Retries "3"',
    ...LEFT_OUT,
    ...keyringFlags(options),
    ...apt.flags,
  ];
  const archive = `${options.temporary}/root.tar`;
  const shell = $({
    env: { ...process.env, ...apt.env, TMPDIR: options.temporary, LC_ALL: 'C' },
    quiet: true,
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe'],
  });
  const guarded = (command: string[]) => shell`sh -c ${GUARD} - ${command}`;

  const build = guarded([...contain, 'mmdebstrap', ...flags, inputs.suite, archive, ...apt.mirror]);
  createInterface(build.stderr).on('line', stageReader(options.report));
  await build;
  await shell`mkdir -p ${root}`;
  await guarded(['tar', '-xf', archive, '-C', root, '--no-same-owner', '--no-same-permissions', '--exclude=./dev/*']);
}
