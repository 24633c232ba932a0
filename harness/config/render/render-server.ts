import { NoAnswer } from '../../sandbox/channel.ts';
import type { Root } from '../../sandbox/image/image.ts';
import { namespace } from '../../sandbox/namespace/backend.ts';
import { startNamespace } from '../../sandbox/namespace/start.ts';
import { NETWORKD_ACCOUNT } from '../../scenario/modes-and-owners.ts';
import { MachineError } from '../../support/errors.ts';
import { IdlePool } from '../../support/host/idle-pool.ts';
import { guestFile, RUN } from '../../support/host/paths.ts';
import { quote } from '../../support/text.ts';
import { CANNOT_RUN, type Packaged, type Rendering, type RenderJob, type Sources } from './renderer.ts';

type Server = ReturnType<typeof startNamespace>;

export const treeOf = (name: string) => `${RUN}/source/${name}`;

/** The renderer could not even start in this image. Another image's Python may suit a source tree better. */
export class CannotRun extends MachineError {}

/** What images/guest/renderers/render-server.py tells of one input. */
export interface RenderReply extends Pick<Rendering, 'files' | 'permissions' | 'said'> {
  status: number;
  version: string;
  /** Each NIC's name afterwards, by its name before. */
  names: Record<string, string>;
  seesOwners: boolean;
}

/** A renderer in an image, with the source trees that stand in for the image's own. */
export interface Installation {
  /** The same only for installations that render alike. */
  key: string;
  /** For messages. */
  name: string;
  root: Root;
  sources: Sources;
  script: string;
}

/** Starts the server. The sandbox has one user id, so only fakeroot can remember a chown. Any id but root's would do. */
export const serverScript = ({ uses, driver }: Packaged, sources: Sources): string =>
  `type python3 >/dev/null || return ${CANNOT_RUN}
  mkdir -p ${RUN}/source && mkfifo ${RUN}/{requests,done} || return
  ${uses.map(({ name, setUp }) => setUp(sources[name] && treeOf(name))).join('\n')}
  local fakeroot=$(type -P fakeroot-sysv || type -P fakeroot)
  if [[ $fakeroot ]]; then
    sed -i '/^${NETWORKD_ACCOUNT}:/d' /etc/passwd /etc/group
    echo ${NETWORKD_ACCOUNT}:x:998:998::/:/bin/false >>/etc/passwd
    echo ${NETWORKD_ACCOUNT}:x:998: >>/etc/group
  fi
  FAKEROOTDONTTRYCHOWN=1 $fakeroot python3 -c ${quote(guestFile('renderers/render-server.py'))} ${quote(driver())} \\
    &>${RUN}/log <${RUN}/requests 3>${RUN}/done &
  exec {RENDER_REQUESTS}>${RUN}/requests {RENDER_DONE}<${RUN}/done`;

async function start({ name, root, sources, script }: Installation): Promise<Server> {
  await namespace.check();
  const sandbox = startNamespace(root, false);
  try {
    for (const [software, { folder, archive }] of Object.entries(sources)) {
      const unpack = `head -c ${archive.length} <&$INPUT | tar -x -C ${treeOf(software)}`;
      await sandbox.channel.must(`copy ${folder}`, [`mkdir -p ${treeOf(software)}`, unpack], { input: archive });
    }
    const { status, output } = await sandbox.channel.ask(script);
    if (status !== 0) throw new CannotRun(`${name} in the image ${root.name} cannot run:\n${output.trim()}`);
    return sandbox;
  } catch (error) {
    await sandbox.stop();
    throw error;
  }
}

/** Sandboxes that wait for an input. One is added only when all of its kind are busy. */
const idle = new IdlePool<Server>();

/** Only a sandbox that has answered is used again. */
async function ask(sandbox: Server, { key, name }: Installation, job: RenderJob): Promise<RenderReply> {
  const request = `printf '%s\\n' ${quote(JSON.stringify(job))} >&$RENDER_REQUESTS && read -r -u $RENDER_DONE _`;
  try {
    const { output } = await sandbox.channel.must(`run ${name}`, [
      `if ${request}; then print_file ${RUN}/answer; else print_file ${RUN}/log; false; fi`,
    ]);
    const served: RenderReply = JSON.parse(output);
    await idle.putBack(key, sandbox);
    return served;
  } catch (error) {
    await sandbox.stop();
    throw error;
  }
}

/** Renders in a sandbox where the renderer is loaded already, and starts one if none is free. */
export async function serve(installation: Installation, job: RenderJob): Promise<RenderReply> {
  const warm = await idle.take(installation.key);
  try {
    if (warm) return await ask(warm, installation, job);
  } catch (error) {
    // It may have died while it waited, which is no fault of this input.
    if (error instanceof NoAnswer) throw error;
  }
  return ask(await start(installation), installation, job);
}
