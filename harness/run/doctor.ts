import { runningEngine } from '../engine/engine.ts';
import { messageOf } from '../errors.ts';
import { installTools } from '../host/packages.ts';
import { cacheFolder } from '../host/paths.ts';
import { buildTools, requireBuilder } from '../image/build.ts';
import { debianImages, findImage, HOST, hostImage, type Image } from '../image/image.ts';
import { listImages } from '../image/manage.ts';
import { backends } from '../sandbox/choose.ts';
import { KINDS } from '../sandbox/features.ts';
import { COMPILER } from '../sandbox/libraries.ts';
import type { Backend } from '../sandbox/sandbox.ts';
import { describeAccelerator } from '../sandbox/vm/accelerator.ts';

export interface Diagnosis {
  subject: string;
  ok: boolean;
  text: string;
}

const chosen = (only: string[]) => backends.filter(({ name }) => only.length === 0 || only.includes(name));

export async function install(only: string[]): Promise<void> {
  // An engine that is already there needs no Podman. Asking one that is not would be remembered as a failure.
  const hasEngine = await runningEngine();
  const wanted = chosen(only).filter(({ name }) => name !== 'container' || !hasEngine);
  await installTools([...buildTools(), ...COMPILER, ...wanted.flatMap((backend) => backend.tools())]);
}

const diagnose = (subject: string, test: () => Promise<string>): Promise<Diagnosis> =>
  test().then(
    (text) => ({ subject, ok: true, text }),
    (error) => ({ subject, ok: false, text: messageOf(error) }),
  );

const FEATURES = [...KINDS.map((kind) => `kind ${kind}`), 'bridge VLANs', 'nftables'];

async function describeBackend(backend: Backend, image: Image | undefined): Promise<string> {
  await backend.check();
  const how = {
    namespace: () => 'user namespaces work',
    container: () => 'an engine answers',
    vm: describeAccelerator,
  }[backend.name]();
  const trust = (await backend.canEscape()) ? ', as root, so "auto" gives it no scenario that runs commands' : '';
  const probed = image ?? (backend.name === 'namespace' ? hostImage() : undefined);
  if (!probed && backend.name !== 'vm')
    return `${how}${trust}\nits netdev kinds show once an image is built: netproof images build 257`;
  const lacking = await backend.lacks(FEATURES, probed ? await probed.root() : { name: '', id: '', path: '' });
  const list = (features: string[]) => features.map((feature) => feature.replace('kind ', '')).join(', ');
  const offered = FEATURES.filter((feature) => !lacking.includes(feature));
  return [how + trust, `has ${list(offered)}`, ...(lacking.length > 0 ? [`lacks ${list(lacking)}`] : [])].join('\n');
}

/** Looks at what this machine can run. It builds nothing. */
export async function examine(only: string[]): Promise<Diagnosis[]> {
  const cached = listImages()
    .filter(({ parts }) => parts.includes('root'))
    .map(({ name }) => name);
  const image = debianImages.findLast(({ name }) => cached.includes(name));
  const images = async () => {
    const have = cached.length > 0 ? `${cached.join(', ')} in ${cacheFolder()}` : 'none built yet';
    if (!debianImages.every(({ name }) => cached.includes(name))) await requireBuilder();
    return have;
  };
  return Promise.all([
    diagnose('host', async () => `systemd ${findImage(HOST).version}`),
    diagnose('images', images),
    ...chosen(only).map((backend) => diagnose(backend.name, () => describeBackend(backend, image))),
  ]);
}
