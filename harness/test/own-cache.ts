import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../support/host/paths.ts';
import { folder, netproof } from './support.ts';

/** Runs netproof with added images of its own, and the built ones shared. */
export function ownCache() {
  const cache = folder();
  symlinkSync(join(cacheFolder(), 'images'), join(cache, 'images'));
  return (...args) => netproof(args, { env: { NETPROOF_CACHE: cache } });
}
