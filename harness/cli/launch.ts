// Runs the bundle of main.ts. Node 20 has no cache of compiled code, so this keeps one for each subcommand.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { writeWhole } from '../support/host/atomic-write.ts';
import { BUNDLE, cacheFolder } from '../support/host/paths.ts';

const source = readFileSync(BUNDLE);
const file = join(cacheFolder(), 'code', /^[a-z]+$/.exec(process.argv[2] ?? '')?.[0] ?? 'help');

/** V8 itself notices neither damage nor other source of the same length. */
const seal = (code: Buffer) => createHash('sha256').update(source).update(code).digest();
const SEAL_BYTES = 32;

function keptCode(): Buffer | undefined {
  try {
    const kept = readFileSync(file);
    const code = kept.subarray(SEAL_BYTES);
    return seal(code).equals(kept.subarray(0, SEAL_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** At the end of a run, V8 has compiled all that such a run calls. Under sudo, the cache may be somebody else's. */
function keepCode(exitCode: number): void {
  try {
    if (exitCode > 1 || statSync(cacheFolder()).uid !== process.getuid?.()) return;
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    const code = script.createCachedData();
    writeWhole(file, Buffer.concat([seal(code), code]));
  } catch {
    // The next run only starts more slowly.
  }
}

const cachedData = keptCode();
const script = new Script(`(function (require, __filename) {${source}\n})`, { filename: BUNDLE, cachedData });
if (!cachedData || script.cachedDataRejected) process.once('exit', keepCode);
script.runInThisContext()(createRequire(BUNDLE), BUNDLE);
