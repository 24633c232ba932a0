import { text } from 'node:stream/consumers';
import { execa } from 'execa';
import { MachineError, messageOf } from '../../support/errors.ts';
import { lock } from '../../support/host/lock.ts';
import { memo, progress, withParentDeathSignal } from '../../support/host/processes.ts';
import { engine, hasImage } from '../engine/engine.ts';
import { entryFolder } from '../image/cache.ts';
import type { Root } from '../image/image.ts';

const repositoryOf = (name: string) => `localhost/netproof-${name.toLowerCase().replace(/[^a-z\d]+/g, '-')}-root`;

const imports = memo<string>();

/** The root file system's name in the engine. It is imported first if need be: a missing image would be pulled. */
export function importedImage(root: Root): Promise<string> {
  const name = `${repositoryOf(root.name)}:${root.id}`;
  return imports(name, async () => {
    const running = await engine();
    if (await hasImage(running, name)) return name;
    await using _lock = await lock(entryFolder('.', `import-${root.name}.lock`), name);
    if (await hasImage(running, name)) return name;
    progress(`importing ${root.name} into the container engine; this is done once`);
    const tar = execa(
      ...withParentDeathSignal(['tar', '-c', '--owner=0', '--group=0', '--numeric-owner', '-C', root.path, '.']),
      {
        buffer: false,
        reject: false,
      },
    );
    const said = await running.docker.importImage(tar.stdout, { repo: name }).then(text).catch(messageOf);
    // An engine that gives up reads no further, and tar would wait for it for good.
    tar.stdout.destroy();
    if ((await tar).failed || !(await hasImage(running, name)))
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
