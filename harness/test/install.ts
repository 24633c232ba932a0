import { entryFolder } from '../sandbox/image/cache.ts';
import { lock } from '../support/host/lock.ts';
import { installTools } from '../support/host/packages.ts';

/** Installs what only a test needs. Test files run side by side, and a package manager refuses to run twice. */
export async function installForTests(tool) {
  await using _lock = await lock(entryFolder('.', 'packages.lock'), 'a system package');
  await installTools([tool]);
}
