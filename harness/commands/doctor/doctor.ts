import { backends } from '../../sandbox/choose-backend.ts';
import { runningEngine } from '../../sandbox/engine/engine.ts';
import { buildTools, requireBuilder } from '../../sandbox/image/build.ts';
import { debianImages, findImage, HOST, hostImage, type Image } from '../../sandbox/image/image.ts';
import { listImages } from '../../sandbox/image/list-and-remove.ts';
import { KINDS } from '../../sandbox/kernel-features.ts';
import { builtLibraries, COMPILER } from '../../sandbox/native-libraries.ts';
import type { Backend } from '../../sandbox/sandbox.ts';
import { describeAccelerator } from '../../sandbox/vm/accelerator.ts';
import { MachineError, messageOf } from '../../support/errors.ts';
import { type HostTool, installCommand, installTools, missingTools } from '../../support/host/packages.ts';
import { cacheFolder } from '../../support/host/paths.ts';
import { progress } from '../../support/host/processes.ts';

export interface Diagnosis {
  subject: string;
  ok: boolean;
  text: string;
}

const chosen = (only: string[]) => backends.filter(({ name }) => only.length === 0 || only.includes(name));

/** What cannot be installed is no error here, since `examine` may find that scenarios run without it. */
export async function install(only: string[]): Promise<void> {
  // An engine that is already there needs no Podman. Asking one that is not would be remembered as a failure.
  const hasEngine = await runningEngine();
  const wanted = chosen(only).filter(({ name }) => name !== 'container' || !hasEngine);
  // root itself needs no newuidmap, but may be installing for the machine's users.
  const always: HostTool[] = [...buildTools(), 'newuidmap', ...COMPILER];
  const missing = await installTools([...always, ...wanted.flatMap((backend) => backend.tools())]);
  if (missing.length > 0) progress(`could not install ${missing.join(', ')}. To install: ${installCommand(missing)}`);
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

const cachedImages = () =>
  listImages()
    .filter(({ parts }) => parts.includes('root'))
    .map(({ name }) => name);

async function describeImages(cached: string[]): Promise<string> {
  const have = cached.length > 0 ? `${cached.join(', ')} in ${cacheFolder()}` : 'none built yet';
  if (debianImages.every(({ name }) => cached.includes(name))) return have;
  const usable = [...(hostImage() ? ["the host's own networkd"] : []), ...cached];
  const cost = usable.length > 0 ? `only on ${usable.join(', ')}` : 'nowhere';
  await requireBuilder().catch((error) => {
    throw new MachineError(`${messageOf(error)}\nUntil then, scenarios run ${cost}.`);
  });
  return have;
}

async function describeCompiler(): Promise<string> {
  const missing = process.env.NETPROOF_CC ? [] : missingTools(COMPILER);
  if (missing.length === 0) return process.env.NETPROOF_CC || 'cc';
  if (builtLibraries()) return 'none, but the clock library is built already';
  await requireBuilder().catch(() => {
    throw new MachineError(
      `the clock library needs ${missing.join(', ')}. To install: ${installCommand(missing)}\nUntil then, netproof really waits for networkd's timers, so scenarios take longer.`,
    );
  });
  return 'none, so the clock library will be built in an image';
}

/** Looks at what this machine can run. It builds nothing. */
export async function examine(only: string[]): Promise<Diagnosis[]> {
  const cached = cachedImages();
  const image = debianImages.findLast(({ name }) => cached.includes(name));
  return Promise.all([
    diagnose('host', async () => `systemd ${findImage(HOST).version}`),
    diagnose('images', () => describeImages(cached)),
    ...chosen(only).map((backend) => diagnose(backend.name, () => describeBackend(backend, image))),
    diagnose('compiler', describeCompiler),
  ]);
}

/** Whether each backend that was named can run a scenario, or with none named, whether any can. */
export function suffices(findings: Diagnosis[], only: string[]): boolean {
  const works = (subject: string) => findings.some((finding) => finding.subject === subject && finding.ok);
  const hasImage = works('images') || cachedImages().length > 0;
  // The other backends cannot boot the host.
  const canRun = ({ name }: Backend) => works(name) && (hasImage || (name === 'namespace' && works('host')));
  return only.length > 0 ? chosen(only).every(canRun) : backends.some(canRun);
}
