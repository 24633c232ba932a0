import type { Command } from 'commander';
import { configured, print, repeated, type Shared, withCacheOptions } from './options.ts';

const manage = () => import('../image/manage.ts');

async function build(
  names: string[],
  flags: Shared & { renderers?: boolean; vm?: boolean; all?: boolean },
): Promise<void> {
  const { systemd, renderers, vm, all } = await configured(flags);
  const [{ findImages, learnVersions, serversRoot }, { snapshotOf }, { inParallel }] = await Promise.all([
    import('../image/image.ts'),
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

async function add(name: string, source: string, flags: Shared & { over?: string }): Promise<void> {
  await configured(flags);
  const { version, lacks } = await (await import('../image/add.ts')).addImage(name, source, flags.over);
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
      .argument('[image...]', 'default: all'),
  )
    .option('--systemd <images>', 'the same as naming them', repeated)
    .option('--renderers', 'also their cloud-init and netplan')
    .option('--vm', 'also the kernel and their VM snapshots')
    .option('--all', "both of those, and the peers' servers")
    .action(build);
  withCacheOptions(
    images
      .command('add')
      .description('add a root folder, a tarball or an image of the local engine')
      .argument('<name>')
      .argument('<source>'),
  )
    .option('--over <image>', 'lay the source, an installed tree of systemd, over this image')
    .action(add);
  images
    .command('list', { isDefault: true })
    .description('what there is, and what is cached')
    .option('--json', 'print the same as data')
    .action(list);
  images
    .command('remove')
    .description('remove images from the cache and the engine')
    .argument('<image...>', 'names, "servers", "kernel" or "all"')
    .action(remove);
}
