import { existsSync, openSync } from 'node:fs';
import { request } from 'node:http';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import type { ContainerRuntimeClient } from 'testcontainers';
import { MachineError, messageOf } from '../../support/errors.ts';
import { type HostTool, requireTools } from '../../support/host/packages.ts';
import { isRoot, readIfPresent, which } from '../../support/host/paths.ts';
import { ownerIsGone } from '../../support/host/process-owner.ts';
import { memo, withParentDeathSignal } from '../../support/host/processes.ts';
import { scratch } from '../../support/host/temporary-folders.ts';
import { lastLines } from '../../support/text.ts';

export const OWNER_LABEL = 'netproof.owner';

export interface Engine {
  client: ContainerRuntimeClient;
  docker: ContainerRuntimeClient['container']['dockerode'];
  /** Whether root in a container is root on the host. */
  rootful: boolean;
  /** If the engine is Podman, the command that reaches it. */
  podman: string[] | undefined;
  /** Of Podman's service, if we started it. */
  servicePid: number | undefined;
}

interface Service {
  socket: string;
  pid: number;
  /** The command, with its global options. */
  podman: string[];
}

const answersAt = (socketPath: string) =>
  new Promise<boolean>((resolve) => {
    const ping = request({ socketPath, path: '/_ping', timeout: 5000, agent: false }, (response) =>
      resolve(response.resume().statusCode === 200),
    );
    ping
      .on('error', () => resolve(false))
      .on('timeout', () => ping.destroy())
      .end();
  });

function usualSockets(): string[] {
  const runtime = process.env.XDG_RUNTIME_DIR ?? `/run/user/${process.getuid?.()}`;
  const own = [`${runtime}/podman/podman.sock`, `${runtime}/docker.sock`, `${homedir()}/.docker/run/docker.sock`];
  return [...own, '/var/run/docker.sock', '/run/podman/podman.sock'].filter((path) => existsSync(path));
}

/** crun refuses a machine that has both versions of cgroups. */
const hybridCgroups = () => existsSync('/sys/fs/cgroup/unified');

export const podmanTools = (): HostTool[] => [
  'podman',
  ...(hybridCgroups() ? (['runc'] as const) : []),
  ...(isRoot() ? [] : (['newuidmap'] as const)),
];

const SOCKET = 'podman.sock';

/** A socket's path has room for 107 bytes, and is given as a URL. Where that will not do, each side reaches it through /proc. */
function socketIn(folder: string): { ours: string; theirs: string; cwd: string } {
  const path = join(folder, SOCKET);
  if (Buffer.byteLength(path) <= 107 && /^[\w/.-]+$/.test(path)) return { ours: path, theirs: path, cwd: '/' };
  const ours = `/proc/${process.pid}/fd/${openSync(folder, 'r')}/${SOCKET}`;
  return { ours, theirs: `/proc/self/cwd/${SOCKET}`, cwd: folder };
}

/** The service lives as long as we do, and does not keep us alive. */
async function startPodman(): Promise<Service> {
  requireTools(podmanTools(), 'with no engine running, the container backend');
  const folder = scratch('engine').path;
  const { ours: socket, theirs, cwd } = socketIn(folder);
  const podman = ['podman', ...(hybridCgroups() ? ['--runtime', which('runc') ?? 'runc'] : [])];
  // If it wrote to a pipe, its first word after our death would kill it, perhaps halfway through starting a container.
  const log = join(folder, 'log');
  const command = ['sh', '-c', 'exec "$@" 2>"$0"', log, ...podman, 'system', 'service', '--time=0', `unix://${theirs}`];
  const env = process.env.TMPDIR ? { TMPDIR: dirname(folder) } : {};
  const service = execa(...withParentDeathSignal(command, 'TERM'), {
    reject: false,
    detached: true,
    stdio: 'ignore',
    cwd,
    env,
  });
  for (let tries = 3000; !(await answersAt(socket)); await sleep(10)) {
    if (service.exitCode !== null || tries-- === 0)
      throw new MachineError(`Podman's service did not start: ${lastLines(readIfPresent(log) ?? '', 5)}`);
  }
  service.unref();
  return { socket, pid: service.pid as number, podman };
}

/** The address of an engine that is already there. */
export async function runningEngine(): Promise<string | undefined> {
  if (process.env.DOCKER_HOST) return process.env.DOCKER_HOST;
  for (const socket of usualSockets()) if (await answersAt(socket)) return `unix://${socket}`;
  return undefined;
}

/** Takes the place of testcontainers' Ryuk, which would have to be pulled. */
async function removeOrphans({ docker }: Engine): Promise<void> {
  const ours = await docker.listContainers({ all: true, filters: { label: [OWNER_LABEL] } });
  const orphans = ours.filter(({ Labels }) => ownerIsGone(Labels[OWNER_LABEL] ?? ''));
  await Promise.allSettled(orphans.map(({ Id }) => docker.getContainer(Id).remove({ force: true })));
}

async function connect(): Promise<Engine> {
  const running = await runningEngine();
  const service = running ? undefined : await startPodman();
  const host = running ?? `unix://${service?.socket}`;
  const { getContainerRuntimeClient } = await import('testcontainers');
  const before = process.env.DOCKER_HOST;
  process.env.DOCKER_HOST = host;
  process.env.TESTCONTAINERS_HOST_OVERRIDE ??= 'localhost';
  try {
    const client = await getContainerRuntimeClient();
    const docker = client.container.dockerode;
    // Only Podman has the second field.
    const { SecurityOptions, Rootless } = await docker.info();
    const rootful = !Rootless && !/rootless|userns/.test(String(SecurityOptions));
    const podman = service?.podman ?? (Rootless === undefined ? undefined : ['podman', '--url', host]);
    const engine = { client, docker, rootful, podman, servicePid: service?.pid };
    await removeOrphans(engine);
    return engine;
  } catch (error) {
    throw new MachineError(`the container engine at ${host} does not answer: ${messageOf(error)}`);
  } finally {
    // Our own service ends with us, so programs that we start must not be sent to it.
    if (before === undefined) delete process.env.DOCKER_HOST;
  }
}

const engines = memo<Engine>();

export const engine = (): Promise<Engine> => engines('', connect);

export const hasImage = ({ docker }: Engine, name: string): Promise<boolean> =>
  docker
    .getImage(name)
    .inspect()
    .then(
      () => true,
      () => false,
    );
