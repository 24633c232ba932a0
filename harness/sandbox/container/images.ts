import { createWriteStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { execa } from 'execa';
import { InputError, MachineError, messageOf } from '../../errors.ts';
import { lock } from '../../host/lock.ts';
import { ownerName } from '../../host/owner.ts';
import { memo, progress, tethered } from '../../host/processes.ts';
import { entryFolder } from '../../image/cache.ts';
import type { Root } from '../../image/image.ts';
import { type Engine, engine, OWNER_LABEL } from './engine.ts';
import { guardContainer } from './guard.ts';

const repositoryOf = (name: string) => `localhost/netproof-${name.toLowerCase().replace(/[^a-z\d]+/g, '-')}-root`;

const exists = ({ docker }: Engine, name: string) =>
  docker
    .getImage(name)
    .inspect()
    .then(
      () => true,
      () => false,
    );

const imports = memo<string>();

/** The root file system's name in the engine. It is imported first if need be: a missing image would be pulled. */
export function importedImage(root: Root): Promise<string> {
  const name = `${repositoryOf(root.name)}:${root.id}`;
  return imports(name, async () => {
    const running = await engine();
    if (await exists(running, name)) return name;
    await using _lock = await lock(entryFolder('.', `import-${root.name}.lock`), name);
    if (await exists(running, name)) return name;
    progress(`importing ${root.name} into the container engine; this is done once`);
    const tar = execa(...tethered(['tar', '-c', '--owner=0', '--group=0', '--numeric-owner', '-C', root.path, '.']), {
      buffer: false,
      reject: false,
    });
    const said = await running.docker.importImage(tar.stdout, { repo: name }).then(text).catch(messageOf);
    // An engine that gives up reads no further, and tar would wait for it for good.
    tar.stdout.destroy();
    if ((await tar).failed || !(await exists(running, name)))
      throw new MachineError(`cannot import ${root.name} into the engine: ${said}`);
    return name;
  });
}

export async function removeImported(name: string): Promise<void> {
  const { docker } = await engine();
  const tags = (await docker.listImages()).flatMap(({ RepoTags }) => RepoTags ?? []);
  for (const tag of tags.filter((each) => each.startsWith(`${repositoryOf(name)}:`)))
    await docker.getImage(tag).remove();
}

/** Writes the files of an image that the engine already has. Its container is never started. */
export async function exportImage(name: string, archive: string): Promise<void> {
  const running = await engine();
  if (!(await exists(running, name))) {
    throw new InputError(`${name} is no folder, no file, and no image in the local engine; netproof pulls nothing`);
  }
  await using _guard = guardContainer(running);
  const Labels = { [OWNER_LABEL]: ownerName() };
  const container = await running.docker.createContainer({
    Image: name,
    Cmd: ['true'],
    Labels,
    HostConfig: { NetworkMode: 'none' },
  });
  try {
    await pipeline(await container.export(), createWriteStream(archive));
  } finally {
    await container.remove({ force: true });
  }
}
