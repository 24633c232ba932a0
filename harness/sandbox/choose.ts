import { existsSync } from 'node:fs';
import { BuildError, MachineError } from '../errors.ts';
import { HOST, type Image } from '../image/image.ts';
import { hasProgram } from '../image/inspect.ts';
import { BACKEND_NAMES, type BackendName } from '../scenario/schema.ts';
import { container } from './container/backend.ts';
import { namespace } from './namespace/backend.ts';
import type { Need } from './needs.ts';
import type { Backend } from './sandbox.ts';
import { vm } from './vm/backend.ts';

/** Fastest first. */
export const backends: Backend[] = [namespace, container, vm];

const OF_THE_BACKEND: Record<string, string> = {
  units: 'systemd as PID 1',
  accounts: 'more than one user id',
  kernel: 'a kernel of its own',
  hardware: 'real NICs and a kernel of its own',
};

export interface Choice {
  backend: Backend;
  why: string;
}

export interface Wish {
  needs: Need[];
  /** From `--backend`. */
  forced?: BackendName | undefined;
  /** From the scenario's `backend`. */
  least?: BackendName | undefined;
}

/** A backend that is there but cannot give a true answer for this scenario. */
export class Unfit extends MachineError {
  constructor(
    reason: string,
    readonly lacking: Need[] = [],
  ) {
    super(reason);
  }
}

/** Where a namespace finds one of these missing, so would a container, which takes seconds to ask. */
const OF_THE_HOST = /^(kind (?!tun$|tap$)|qdisc |congestion |bridge VLANs)/;

const describe = ({ what, because }: Need) => `${OF_THE_BACKEND[what] ?? what} (${because})`;

function refuse(lacking: Need[], how: string): void {
  if (lacking.length > 0) throw new Unfit(`${how} ${lacking.map(describe).join(', ')}`, lacking);
}

/** Throws the reason why a backend will not do. The cheap questions come first. */
export async function examine(backend: Backend, image: Image, { needs, forced, least }: Wish): Promise<void> {
  const booted = backend.provides.includes('units');
  if (least && BACKEND_NAMES.indexOf(backend.name) < BACKEND_NAMES.indexOf(least))
    throw new Unfit(`the scenario says "backend: ${least}"`);
  refuse(
    needs.filter(({ what }) => what in OF_THE_BACKEND && !backend.provides.includes(what)),
    'it lacks',
  );
  if (booted && image.name === HOST) throw new Unfit('it cannot boot the host; name an image with --systemd');
  await backend.check();
  if (!backend.provides.includes('kernel') && !existsSync('/proc/sys/net/ipv6'))
    throw new Unfit("the host's kernel has no IPv6");
  const code = needs.find(({ what }) => what === 'isolation');
  if (code && !forced && (await backend.canEscape())) {
    throw new Unfit(
      `its engine runs as root, which would not hold back ${code.because}; --backend ${backend.name} trusts the scenario`,
    );
  }
  const root = await image.root();
  const forInit = booted ? ['systemd', 'udevadm'].map((name) => ({ what: `program ${name}`, because: 'to boot' })) : [];
  const programs = [...needs, ...forInit].filter(
    ({ what }) => what.startsWith('program ') && !(booted && what.endsWith('dbus-daemon')),
  );
  refuse(
    programs.filter(({ what }) => !hasProgram(root.path, what.slice('program '.length))),
    `the image ${image.name} lacks the`,
  );
  const features = needs.filter(
    ({ what }) => !(what in OF_THE_BACKEND) && what !== 'isolation' && !what.startsWith('program '),
  );
  const lacking = await backend.lacks(
    features.map(({ what }) => what),
    root,
  );
  refuse(
    features.filter(({ what }) => lacking.includes(what)),
    'it does not offer',
  );
}

/** The fastest backend that gives a true answer. */
export async function chooseBackend(image: Image, wish: Wish): Promise<Choice> {
  const passedOver: string[] = [];
  let hostLacks: Need[] = [];
  for (const backend of backends.filter(({ name }) => !wish.forced || name === wish.forced)) {
    try {
      if (!backend.provides.includes('kernel')) refuse(hostLacks, 'it does not offer');
      await examine(backend, image, wish);
      return { backend, why: wish.forced ? 'asked for' : (passedOver.at(-1) ?? 'the fastest, and nothing needs more') };
    } catch (error) {
      // A build that failed would fail for every backend.
      if (!(error instanceof MachineError) || error instanceof BuildError) throw error;
      if (error instanceof Unfit) hostLacks = error.lacking.filter(({ what }) => OF_THE_HOST.test(what));
      passedOver.push(`not ${backend.name}: ${error.message}`);
    }
  }
  if (wish.forced)
    throw new Unfit(`--backend ${wish.forced} cannot run this${passedOver[0]?.slice(`not ${wish.forced}`.length)}`);
  throw new Unfit(['no backend can run this here', ...passedOver].join('\n  '));
}
