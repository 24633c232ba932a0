import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../support/errors.ts';
import { ownerName } from '../../support/host/process-owner.ts';
import { engine, hasImage, OWNER_LABEL } from './engine.ts';
import { guardContainer } from './guard.ts';

/** Writes the files of an image that the engine already has. Its container is never started. */
export async function exportImage(name: string, archive: string): Promise<void> {
  const running = await engine();
  if (!(await hasImage(running, name))) {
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
