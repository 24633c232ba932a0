import { existsSync } from 'node:fs';
import { type Duplex, PassThrough } from 'node:stream';
import { GenericContainer } from 'testcontainers';
import { MachineError, messageOf } from '../../support/errors.ts';
import { ownerName } from '../../support/host/process-owner.ts';
import { Channel } from '../channel.ts';
import { type Engine, engine, OWNER_LABEL } from '../engine/engine.ts';
import { guardContainer } from '../engine/guard.ts';
import type { Root } from '../image/image.ts';
import { agentScript, bootScript, makeSandbox, type Roots, rootFolder, type Sandbox } from '../sandbox.ts';
import { importedImage } from './images.ts';

/** What systemd needs to start a service as another user in a mount namespace, what networkd needs, and what we need to enter a peer's. */
const CAPABILITIES =
  'SYS_ADMIN SYS_CHROOT SYS_PTRACE NET_ADMIN NET_RAW NET_BIND_SERVICE CHOWN DAC_OVERRIDE FOWNER SETUID SETGID SETPCAP KILL'.split(
    ' ',
  );

/** When the channel closes, as it does however we die, the agent tells systemd to power off at once. */
const AGENT_ENDING = 'await_boot; kill -RTMIN+14 1';

class SystemdContainer extends GenericContainer {
  handle: ReturnType<Engine['docker']['getContainer']> | undefined;
  stream: Duplex | undefined;
  channel: Channel | undefined;
  said = '';

  constructor(
    image: string,
    readonly engine: Engine,
  ) {
    super(image);
    Object.assign(this.createOpts, { OpenStdin: true, StdinOnce: true, AttachStdin: true });
    const tun = { PathOnHost: '/dev/net/tun', PathInContainer: '/dev/net/tun', CgroupPermissions: 'rw' };
    Object.assign(this.hostConfig, {
      AutoRemove: true,
      LogConfig: { Type: 'none' },
      // The engines' AppArmor and SELinux profiles forbid every mount.
      SecurityOpt: ['apparmor=unconfined', 'label=disable'],
      Devices: existsSync(tun.PathOnHost) ? [tun] : [],
    });
    this.withNetworkMode('none')
      .withAutoCleanup(false)
      .withHostname('netproof')
      .withDroppedCapabilities('ALL')
      .withAddedCapabilities(...CAPABILITIES)
      // Podman's defaults can be above the hard limits of the machine.
      .withUlimits({ nofile: { soft: 1024, hard: 4096 }, nproc: { soft: 4096, hard: 4096 } })
      .withTmpFs({ '/run': 'rw,exec,mode=755', '/tmp': 'rw,exec' })
      .withEnvironment({ container: 'netproof' })
      .withLabels({ [OWNER_LABEL]: ownerName() })
      // Podman's API passes over a request for a cgroup namespace.
      .withCommand([
        'unshare',
        '--cgroup',
        '/bin/bash',
        '-c',
        bootScript(),
        'netproof-boot',
        'container',
        `${agentScript('booted')}\n${AGENT_ENDING}`,
      ]);
  }

  /** The container's own standard streams are the channel. An exec costs 70 ms, and Podman keeps a process for 5 minutes after each. */
  protected override async containerCreated(id: string): Promise<void> {
    const { docker } = this.engine;
    this.handle = docker.getContainer(id);
    const stream = (await this.handle.attach({
      hijack: true,
      stream: true,
      stdin: true,
      stdout: true,
      stderr: true,
    })) as Duplex;
    const [output, errors] = [new PassThrough(), new PassThrough()];
    docker.modem.demuxStream(stream, output, errors);
    errors.on('data', (data) => {
      this.said = (this.said + data).slice(-4000);
    });
    this.stream = stream.on('close', () => output.end());
    this.channel = new Channel(stream, output, () => this.said);
  }
}

export async function startContainer(root: Root, roots: Roots = new Map()): Promise<Sandbox> {
  const definition = new SystemdContainer(await importedImage(root), await engine());
  definition.withBindMounts(
    [...roots].map(([name, { path }]) => ({ source: path, target: rootFolder(name), mode: 'ro' })),
  );
  const guard = guardContainer(definition.engine);
  const remove = async () => {
    const { handle, stream } = definition;
    await handle?.kill().catch(() => undefined);
    await handle?.remove({ force: true }).catch(() => undefined);
    stream?.destroy();
    await guard[Symbol.asyncDispose]();
  };
  try {
    await definition.start();
    const channel = definition.channel as Channel;
    await channel.must('boot the container', ['await_boot'], { timeoutMs: 60_000 });
    return makeSandbox(channel, remove);
  } catch (error) {
    await remove();
    throw error instanceof MachineError
      ? error
      : new MachineError(`the container did not start: ${messageOf(error)}\n${definition.said}`.trim());
  }
}
