import { execa } from 'execa';
import { InputError, MachineError } from '../errors.ts';
import type { Root } from '../image/image.ts';
import { hasProgram } from '../image/inspect.ts';
import { Wiring } from '../machine/wiring.ts';
import { namespace } from '../sandbox/namespace/backend.ts';
import { startNamespace } from '../sandbox/namespace/start.ts';
import { writeFiles } from '../sandbox/write-files.ts';
import { NETWORKD_ACCOUNT } from '../scenario/permissions.ts';
import { readLinks } from '../state/links.ts';
import { lastLines, lines, quote } from '../text.ts';
import { failureOf } from './failure.ts';
import {
  CANNOT_RUN,
  isForNetworkd,
  NO_NETWORKD_RENDERER,
  type Packaged,
  type RendererSource,
  type Rendering,
  type RenderJob,
} from './renderer.ts';
import { LIST_PERMISSIONS, readPermissions } from './written.ts';

/** The renderer could not even start in this image. Another image's Python may suit a source tree better. */
export class CannotRun extends MachineError {}

/** The sandbox gets a copy, and the cache's key is that copy's digest, so no edit can be missed. */
export async function packSource(renderer: Packaged, folder: string): Promise<RendererSource> {
  const same = [
    '--sort=name',
    '--mtime=@0',
    '--owner=0',
    '--group=0',
    '--numeric-owner',
    '--mode=a+rX',
    '--exclude=__pycache__',
  ];
  const tar = await execa('tar', ['-c', ...same, '-C', folder, ...renderer.sourceParts(folder)], {
    encoding: 'buffer',
    stripFinalNewline: false,
    reject: false,
  });
  if (tar.failed)
    throw new InputError(`cannot read ${folder}: ${Buffer.from(tar.stderr).toString() || tar.shortMessage}`);
  return { folder, archive: Buffer.from(tar.stdout) };
}

/** cloud-init's account of its own arguments, and netplan's complaints that no udev or systemd runs here. */
const NOISE =
  /^((Read input|Wrote output) format|Failed to (send reload|connect to .*bus)|System has not been booted|Command '\['systemctl')/;

const PERMISSIONS = '/run/netproof/permissions';

/** Any id but root's would do. */
const OWN_ID = `
  sed -i '/^${NETWORKD_ACCOUNT}:/d' /etc/passwd /etc/group
  echo ${NETWORKD_ACCOUNT}:x:998:998::/:/bin/false >>/etc/passwd
  echo ${NETWORKD_ACCOUNT}:x:998: >>/etc/group`;

/**
 * A renderer's script, followed by a list of the modes and owners that it left. The sandbox has one user id, so only
 * fakeroot can remember a chown, and only for as long as it runs.
 */
export function scriptFor(renderer: Packaged, root: Root, hasSource: boolean): string {
  const script = `render() {
    ${renderer.script(hasSource)}
    }
    render
    status=$?
    cd /run/netproof/output && ${LIST_PERMISSIONS} >${PERMISSIONS}
    exit $status`;
  const run = `bash -O nullglob -c ${quote(script)}`;
  // With no list the script never ran, and the status is not the renderer's.
  return `${seesOwners(root) ? `${OWN_ID}\nFAKEROOTDONTTRYCHOWN=1 fakeroot ${run}` : run}
    local status=$?
    [[ -e ${PERMISSIONS} ]] || return ${CANNOT_RUN}
    return $status`;
}

const seesOwners = (root: Root) => hasProgram(root.path, 'fakeroot');

/** Where a chown cannot be seen, the renderer gets the benefit of the doubt. */
function permissionsFrom(list: string, root: Root): Rendering['permissions'] {
  const assumed = seesOwners(root) ? undefined : { user: 'root', group: NETWORKD_ACCOUNT };
  return Object.fromEntries(
    readPermissions(list)
      .filter(([path]) => isForNetworkd(path))
      .map(([path, { mode, owner }]) => [path, { mode, owner: assumed ?? owner }]),
  );
}

const COLLECT = `
  section permissions; cat ${PERMISSIONS}
  section version; print_file /run/netproof/version
  section links; ip -json link
  cd /run/netproof/output && while IFS= read -r -d '' path; do
    if [[ $path -ef /dev/null ]]; then section "mask:$path"; elif [[ -f $path ]]; then section "file:$path"; base64 -w0 "$path"; fi
  done < <(find . ! -type d -print0)`;

/** Runs a renderer in a sandbox of its own, which has the scenario's links as a machine would, and no uplink. */
export async function renderPackaged(
  name: string,
  renderer: Packaged,
  root: Root,
  job: RenderJob,
  source?: RendererSource,
): Promise<Rendering> {
  await namespace.check();
  await using sandbox = startNamespace(root, false);
  const wiring = new Wiring(sandbox, 0);
  const inputs = job.inputs.map(
    (text, index) =>
      [`/run/netproof/input/${String(index + 1).padStart(4, '0')}.yaml`, { content: Buffer.from(text) }] as const,
  );
  await sandbox.channel.must(`set up for ${name}`, [
    ...writeFiles(inputs),
    'mkdir /run/netproof/output',
    ...wiring.add(job.nics),
  ]);
  if (source) {
    const unpack = `head -c ${source.archive.length} <&$INPUT | tar -x -C ${renderer.sourceTarget}`;
    await sandbox.channel.must(`copy ${source.folder}`, [`mkdir -p ${renderer.sourceTarget}`, unpack], {
      input: source.archive,
    });
  }
  const { status, output } = await sandbox.channel.ask(scriptFor(renderer, root, source !== undefined));
  const { sections } = await sandbox.channel.ask(COLLECT);
  const version = /^(?:\d+:)?(\d+(?:\.\d+)+)/.exec(sections.get('version') ?? '')?.[1];
  const what = `${[name, version].filter(Boolean).join(' ')} ${source ? `from ${source.folder}, in` : 'in'} the image ${root.name}`;
  if (status === CANNOT_RUN) throw new CannotRun(`${what} cannot run:\n${lastLines(output, 8)}`);
  if (status === NO_NETWORKD_RENDERER)
    throw new MachineError(`${what} has no networkd renderer; name a newer image in render.image`);

  const files = [...sections].flatMap(([heading, bytes]) => {
    const [, kind, path = ''] = /^(file|mask):\.(.*)/.exec(heading) ?? [];
    return kind && isForNetworkd(path) ? [[path, kind === 'file' ? bytes : null]] : [];
  });
  const links = readLinks(sections.get('links') ?? '');
  const renamed = [...wiring.cables].flatMap(([before, { ifindex }]) => {
    const after = links.find((link) => link.ifindex === ifindex)?.ifname;
    return after && after !== before && /^\w[\w.-]*$/.test(after) ? [[before, after]] : [];
  });
  const said = lines(output)
    .filter((line) => !NOISE.test(line))
    .join('\n');
  return {
    version,
    files: Object.fromEntries(files),
    permissions: permissionsFrom(sections.get('permissions') ?? '', root),
    renamed: Object.fromEntries(renamed),
    failure: failureOf(status, said),
    said,
  };
}
