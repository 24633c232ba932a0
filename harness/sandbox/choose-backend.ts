import { existsSync } from 'node:fs';
import { BACKEND_NAMES, type BackendName } from '../scenario/schema.ts';
import { BuildError, MachineError } from '../support/errors.ts';
import { container } from './container/backend.ts';
import { HOST, type Image } from './image/image.ts';
import { hasProgram } from './image/inspect.ts';
import { namespace } from './namespace/backend.ts';
import type { Need } from './sandbox.ts';
import { type Backend, rootAskedBy } from './sandbox.ts';
import { vm } from './vm/backend.ts';
import { residentVm } from './vm/resident.ts';

/** Fastest first. */
export const backends: Backend[] = [namespace, container, vm];

const OF_THE_BACKEND: Record<string, string> = {
  units: 'systemd as PID 1',
  accounts: 'more than one user id',
  drivers: "a kernel with all of Debian's drivers",
  kernel: 'a kernel of its own',
  hardware: 'real NICs and a kernel of its own',
  boot: 'a whole boot with the files in place',
};

export interface Choice {
  backend: Backend;
  why: string;
  /** It is to keep virtual time. */
  virtual?: boolean;
}

export interface Requirements {
  needs: Need[];
  /** From `--backend`. */
  forced?: BackendName | undefined;
  /** From the scenario's `backend`. */
  least?: BackendName | undefined;
  /** Commands may come that the scenario does not list, so a VM must be a whole machine. */
  openEnded?: boolean | undefined;
}

/** A backend that is there but cannot give a true answer for this scenario. */
export class UnfitBackend extends MachineError {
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

const beyond = (backend: Backend, needs: Need[]) =>
  needs.filter(({ what }) => what in OF_THE_BACKEND && !backend.provides.includes(what));

function refuse(lacking: Need[], how: string): void {
  if (lacking.length > 0) throw new UnfitBackend(`${how} ${lacking.map(describe).join(', ')}`, lacking);
}

/** Throws the reason why a backend will not do. The cheap questions come first. */
export async function examine(backend: Backend, image: Image, { needs, forced, least }: Requirements): Promise<void> {
  const booted = backend.provides.includes('units');
  if (least && BACKEND_NAMES.indexOf(backend.name) < BACKEND_NAMES.indexOf(least))
    throw new UnfitBackend(`the scenario says "backend: ${least}"`);
  refuse(beyond(backend, needs), 'it lacks');
  if ((booted || backend === residentVm) && image.name === HOST)
    throw new UnfitBackend('it cannot boot the host; name an image with --systemd');
  if (backend === residentVm) refuse(needs.filter(rootAskedBy), 'it has no room for the');
  await backend.check();
  if (!backend.provides.includes('drivers') && !existsSync('/proc/sys/net/ipv6'))
    throw new UnfitBackend("the host's kernel has no IPv6");
  const code = needs.find(({ what }) => what === 'isolation');
  if (code && !forced && (await backend.canEscape())) {
    throw new UnfitBackend(
      `its engine runs as root, which would not hold back ${code.because}; --backend ${backend.name} trusts the scenario`,
    );
  }
  if (code && !forced && backend === container && needs.some(rootAskedBy))
    throw new UnfitBackend(
      `${code.because} could make a further root writable; --backend container trusts the scenario`,
    );
  const root = await image.root();
  const essential = booted ? ['systemd', 'udevadm'] : backend === residentVm ? ['setpriv'] : [];
  const forInit = essential.map((name) => ({ what: `program ${name}`, because: 'to boot' }));
  const programs = [...needs, ...forInit].filter(
    ({ what }) => what.startsWith('program ') && !(booted && what.endsWith('dbus-daemon')),
  );
  refuse(
    programs.filter(({ what }) => !hasProgram(root.path, what.slice('program '.length))),
    `the image ${image.name} lacks the`,
  );
  const features = needs.filter(
    ({ what }) => !(what in OF_THE_BACKEND) && !/^(isolation$|cards$|program |root |clock )/.test(what),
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

function candidates({ forced, least = 'namespace', openEnded }: Requirements): Backend[] {
  if (forced) return backends.filter(({ name }) => name === forced);
  return least === 'namespace' && !openEnded ? backends.toSpliced(backends.indexOf(vm), 0, residentVm) : backends;
}

/** A VM in which time passes fast, if one can run the scenario here. */
export async function chooseVirtualTime(
  image: Image,
  requirements: Requirements,
  because: string,
): Promise<Choice | undefined> {
  const needs = [...requirements.needs, { what: 'program chrt', because }];
  let passedOver = '';
  for (const backend of candidates(requirements).filter(({ name }) => name === 'vm')) {
    try {
      await examine(backend, image, { ...requirements, needs });
      return { backend, why: `in virtual time, for ${because}${passedOver}`, virtual: true };
    } catch (error) {
      if (!(error instanceof MachineError) || error instanceof BuildError) throw error;
      passedOver = `; not the resident VM: ${error.message}`;
    }
  }
  return undefined;
}

/** The fastest backend that gives a true answer. */
export async function chooseBackend(image: Image, requirements: Requirements): Promise<Choice> {
  const passedOver: string[] = [];
  let hostLacks: Need[] = [];
  for (const backend of candidates(requirements)) {
    try {
      if (!backend.provides.includes('drivers')) refuse(hostLacks, 'it does not offer');
      await examine(backend, image, requirements);
      const why = requirements.forced ? 'asked for' : (passedOver.at(-1) ?? 'the fastest, and nothing needs more');
      return { backend, why: backend === residentVm ? `in namespaces of the resident VM; ${why}` : why };
    } catch (error) {
      // A build that failed would fail for every backend.
      if (!(error instanceof MachineError) || error instanceof BuildError) throw error;
      if (error instanceof UnfitBackend) hostLacks = error.lacking.filter(({ what }) => OF_THE_HOST.test(what));
      passedOver.push(`not ${backend === residentVm ? 'the resident VM' : backend.name}: ${error.message}`);
    }
  }
  const { forced, needs } = requirements;
  if (forced) {
    const isTooSmall = candidates(requirements).some((backend) => beyond(backend, needs).length > 0);
    const remedy = isTooSmall ? '; --backend auto picks one that can' : '';
    throw new UnfitBackend(
      `--backend ${forced} cannot run this${passedOver[0]?.slice(`not ${forced}`.length)}${remedy}`,
    );
  }
  throw new UnfitBackend(['no backend can run this here', ...passedOver].join('\n  '));
}
