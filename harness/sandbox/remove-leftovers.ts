import { abandonedScratch, removeScratch } from '../support/host/temporary-folders.ts';
import { engine } from './engine/engine.ts';

/** Removes what killed runs left: their temporary folders and, by connecting to the engine, their containers. */
export async function sweep(): Promise<void> {
  const abandoned = abandonedScratch();
  if (abandoned.some(({ purpose }) => purpose === 'container')) await engine().catch(() => undefined);
  await Promise.all(abandoned.map(({ path }) => removeScratch(path)));
}
