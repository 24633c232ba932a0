import { execa } from 'execa';
import { digest } from '../../sandbox/image/cache.ts';
import type { Root } from '../../sandbox/image/image.ts';
import { NETWORKD_ACCOUNT } from '../../scenario/modes-and-owners.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { lastLines, lines } from '../../support/text.ts';
import { failureOf } from './failure.ts';
import { CannotRun, type Installation, type RenderReply, serve, serverScript } from './render-server.ts';
import {
  CANNOT_RUN,
  isForNetworkd,
  NO_NETWORKD_RENDERER,
  type Packaged,
  type RendererSource,
  type Rendering,
  type RenderJob,
  type Software,
  type Sources,
} from './renderer.ts';

/** The sandbox gets a copy, and the cache's key is that copy's digest, so no edit can be missed. */
export async function packSource(software: Software, folder: string): Promise<RendererSource> {
  const same = [
    '--sort=name',
    '--mtime=@0',
    '--owner=0',
    '--group=0',
    '--numeric-owner',
    '--mode=a+rX',
    '--exclude=__pycache__',
  ];
  const tar = await execa('tar', ['-c', ...same, '-C', folder, ...software.sourceParts(folder)], {
    encoding: 'buffer',
    stripFinalNewline: false,
    reject: false,
  });
  if (tar.failed)
    throw new InputError(`cannot read ${folder}: ${Buffer.from(tar.stderr).toString() || tar.shortMessage}`);
  const archive = Buffer.from(tar.stdout);
  return { folder, archive, digest: digest(archive) };
}

/** cloud-init's account of its own arguments, and netplan's complaints that no udev or systemd runs here. */
const NOISE =
  /^((Read input|Wrote output) format|Failed to (send reload|connect to .*bus)|System has not been booted|Command '\['systemctl')/;

/** From 1.2, netplan follows its generator's refusal with a traceback that says only that it was one. */
const AFTERMATH =
  /^Traceback .*\n(?: .*\n)+subprocess\.CalledProcessError: .*system-generators\/netplan.* non-zero exit status.*/m;

export function install(name: string, renderer: Packaged, root: Root, sources: Sources = {}): Installation {
  const script = serverScript(renderer, sources);
  const key = digest(root.id, script, ...Object.values(sources).map((source) => source.digest));
  return { key, name, root, sources, script };
}

const forNetworkd = <T>(byPath: Record<string, T>) => Object.entries(byPath).filter(([path]) => isForNetworkd(path));

/** Where a chown cannot be seen, the renderer gets the benefit of the doubt. */
function permissionsFrom({ permissions, seesOwners }: RenderReply): Rendering['permissions'] {
  const assumed = seesOwners ? undefined : { user: 'root', group: NETWORKD_ACCOUNT };
  return Object.fromEntries(
    forNetworkd(permissions).map(([path, { mode, owner }]) => [path, { mode, owner: assumed ?? owner }]),
  );
}

const releaseOf = (version: string) => /^(?:\d+:)?(\d+(?:\.\d+)+|\d+$)/.exec(version)?.[1];

/** A driver tells its own version, and then a line with the name and version of each further program that it runs. */
function versionOf(told: string): string | undefined {
  const [own = '', ...others] = told.split('\n');
  const further = others.flatMap((line) => {
    const [name, version = ''] = line.split(' ');
    return ['with', name, releaseOf(version)];
  });
  return [releaseOf(own), ...further].filter(Boolean).join(' ') || undefined;
}

/** Runs a renderer where it has the scenario's links as a machine would, no uplink, and no trace of another input. */
export async function renderPackaged(installation: Installation, job: RenderJob): Promise<Rendering> {
  const { name, root, sources } = installation;
  const served = await serve(installation, job);
  const version = versionOf(served.version);
  const folders = Object.values(sources)
    .map(({ folder }) => folder)
    .join(' and ');
  const what = `${[name, version].filter(Boolean).join(' ')} ${folders ? `from ${folders}, in` : 'in'} the image ${root.name}`;
  if (served.status === CANNOT_RUN) throw new CannotRun(`${what} cannot run:\n${lastLines(served.said, 8)}`);
  if (served.status === NO_NETWORKD_RENDERER)
    throw new MachineError(`${what} has no networkd renderer; name a newer image in render.image`);

  const renamed = Object.entries(served.names).filter(
    ([before, after]) => after !== before && /^\w[\w.-]*$/.test(after),
  );
  const said = lines(served.said.replace(AFTERMATH, ''))
    .filter((line) => !NOISE.test(line))
    .join('\n');
  const netplan = Object.entries(served.files).flatMap(([path, bytes]) =>
    path.startsWith('/etc/netplan/') && bytes !== null ? [[path, bytes]] : [],
  );
  return {
    version,
    netplan: netplan[0] && Object.fromEntries(netplan),
    files: Object.fromEntries(forNetworkd(served.files)),
    permissions: permissionsFrom(served),
    renamed: Object.fromEntries(renamed),
    failure: failureOf(served.status, said),
    said,
  };
}
