import type { Command } from 'commander';
import type { SuiteOptions } from '../sandbox/image/apt-suite.ts';
import { InputError } from '../support/errors.ts';
import { commaSeparated, configured, print, repeated, type SharedFlags, withCacheOptions } from './shared-flags.ts';

const manage = () => import('../sandbox/image/list-and-remove.ts');

async function build(
  names: string[],
  flags: SharedFlags & { renderers?: boolean; vm?: boolean; all?: boolean },
): Promise<void> {
  const { systemd, renderers, vm, all } = await configured(flags);
  const [{ findImages, learnVersions, serversRoot }, { snapshotOf }, { inParallel }] = await Promise.all([
    import('../sandbox/image/image.ts'),
    import('../sandbox/vm/snapshot.ts'),
    import('../run/pool.ts'),
  ]);
  const snapshots = await (await import('../sandbox/vm/backend.ts')).wantsSnapshots(vm, all);
  await learnVersions(names.join());
  const images = findImages((names.length > 0 ? names : (systemd ?? ['all'])).join()).filter(
    ({ name }) => name !== 'host',
  );
  await inParallel(images, 2, async (image) => {
    const root = await image.root();
    if (renderers || all) await image.renderers();
    for (const resident of snapshots ? [false, true] : []) await snapshotOf(root, { resident, virtual: false });
    print(`${image.name} is ready`);
  });
  if (all) await serversRoot();
}

type AddFlags = SharedFlags & Partial<SuiteOptions> & { over?: string };

async function addFrom(name: string, source: string | undefined, flags: AddFlags) {
  const { suite, over, components, keyring, packageVersion } = flags;
  const { addImage, addSuite } = await import('../sandbox/image/add.ts');
  if (suite) {
    if ((source ?? over) !== undefined) throw new InputError('--suite goes with neither a source nor --over');
    return addSuite(name, { ...flags, suite });
  }
  if (source === undefined) throw new InputError('name a root folder, a tarball or an image, or give --suite');
  if ((components ?? keyring ?? packageVersion) !== undefined)
    throw new InputError('--components, --keyring and --package-version go only with --suite');
  return addImage(name, source, over);
}

async function add(name: string, source: string | undefined, flags: AddFlags): Promise<void> {
  await configured(flags);
  const { version, lacks } = await addFrom(name, source, flags);
  print(`added ${name}, with systemd ${version}; use it with --systemd ${name}`);
  for (const [program, loses] of lacks) print(`it lacks ${program}, which is needed for ${loses}`);
}

async function list(flags: { json?: boolean }): Promise<void> {
  const rows = (await manage()).listImages();
  if (flags.json) return print(JSON.stringify(rows, null, 2));
  const table = [
    ['NAME', 'SYSTEMD', 'FROM', 'CACHED'],
    ...rows.map(({ name, systemd, from, parts, bytes }) => [
      name,
      String(systemd ?? ''),
      from,
      bytes > 0 ? `${parts.join(', ')} (${Math.round(bytes / 1e6)} MB)` : parts.join(', ') || 'not yet',
    ]),
  ];
  const widths = [0, 1, 2].map((column) => Math.max(...table.map((cells) => cells[column]?.length ?? 0)));
  for (const cells of table) print(cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
}

async function remove(names: string[]): Promise<void> {
  const [{ removeImages }, { removeImported }] = await Promise.all([
    manage(),
    import('../sandbox/container/images.ts'),
  ]);
  for (const name of await removeImages(names)) {
    // With no engine there is nothing of ours in one.
    await removeImported(name).catch(() => undefined);
    print(`removed ${name}`);
  }
}

export function addImages(program: Command): void {
  const images = program.command('images').description('build, add, list and remove root file systems');
  withCacheOptions(
    images
      .command('build')
      .description('build images now, and not on first use')
      .argument('[image...]', 'default: all, which is 247, 252, 257 and the added ones'),
  )
    .option('--systemd <images>', 'the images to build, in place of the arguments', repeated)
    .option('--renderers', 'build their cloud-init and netplan too')
    .option('--vm', 'build the kernel and their VM snapshots too')
    .option('--all', "build the renderers, the VM's parts and the peers' servers too")
    .action(build);
  withCacheOptions(
    images
      .command('add')
      .description('add a root folder, a tarball, an image of the local container engine, or an apt suite')
      .argument('<name>')
      .argument('[source]'),
  )
    .option('--over <image>', 'lay the source, an installed tree of systemd, over this image')
    .option(
      '--suite <suites>',
      'build it from this apt suite, and take newer packages from any further ones',
      commaSeparated,
    )
    .option('--components <names>', "the suite's components (default: main)", commaSeparated)
    .option('--keyring <file>', "the keys that sign the suite (default: those that this machine's apt trusts)")
    .option('--package-version <version>', 'the version of systemd to take from the suite, such as 252.38')
    .action(add);
  images
    .command('list', { isDefault: true })
    .description('list the images, and what the cache holds of each')
    .option('--json', 'print the result as JSON')
    .action(list);
  images
    .command('remove')
    .description('remove images from the cache and the engine')
    .argument('<image...>', 'names, "servers", "kernel" or "all"')
    .action(remove);
}
