import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, vi } from 'vitest';
import { SYSTEM_PATH, which } from '../support/host/paths.ts';
import { withParentDeathSignal } from '../support/host/processes.ts';
import { scratch } from '../support/host/temporary-folders.ts';

/** Installing these packages would start a daemon that adds a bridge and a firewall to the host, so they are only unpacked. */
async function unpackDocker(cwd) {
  mkdirSync(join(cwd, 'lists'));
  // With lists of its own, apt need not wait for a test that installs something.
  const own = ['Acquire::Retries=3', `Dir::State::Lists=${cwd}/lists`, `Dir::Cache=${cwd}`].flatMap((each) => [
    '-o',
    each,
  ]);
  // A source that has nothing to do with Docker may be out of reach.
  await execa('apt-get', [...own, 'update'], { reject: false });
  await execa('apt-get', [...own, 'download', 'docker.io', 'containerd', 'runc'], { cwd });
  for (const name of readdirSync(cwd).filter((each) => each.endsWith('.deb')))
    await execa('dpkg-deb', ['--extract', name, '.'], { cwd });
}

/** It would otherwise use the host's containerd, and leave sockets, a key and folders behind. */
const KEEP_APART = `set -e; exec >log 2>&1
mount -t tmpfs none /run
for top in /etc /opt; do
  mkdir -p /run$top/upper /run$top/work
  mount -t overlay -o lowerdir=$top,upperdir=/run$top/upper,workdir=/run$top/work none $top
done
exec "$@"`;

/** The daemon has a network, mounts and processes of its own, which all end with it. */
function startDocker(folder) {
  writeFileSync(join(folder, 'daemon.json'), '{}');
  const command = [
    ...['unshare', '--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'],
    ...['sh', '-c', KEEP_APART, '-'],
    ...[
      'dockerd',
      '--iptables=false',
      '--ip-forward=false',
      '--bridge=none',
      '--exec-opt=native.cgroupdriver=cgroupfs',
    ],
    ...[`--config-file=${folder}/daemon.json`, `--data-root=${folder}/data`, `--host=unix://${folder}/docker.sock`],
  ];
  const env = { PATH: `${folder}/usr/sbin:${folder}/usr/bin:${process.env.PATH}:${SYSTEM_PATH}` };
  return execa(...withParentDeathSignal(command), { cwd: folder, env, reject: false, stdio: 'ignore' });
}

/** Has the tests of a file, and the commands that they run, use a Docker engine of their own. It takes root. */
export function ownDocker() {
  beforeAll(async () => {
    const folder = scratch('docker');
    if (!which('dockerd')) await unpackDocker(folder.path);
    const daemon = startDocker(folder.path);
    vi.stubEnv('DOCKER_HOST', `unix://${folder.path}/docker.sock`);
    await vi.waitFor(() => {
      const log = readFileSync(join(folder.path, 'log'), 'utf8');
      if (!log.includes('API listen on')) throw new Error(`dockerd did not start:\n${log}`);
    }, 120_000);
    return async () => {
      daemon.kill('SIGKILL');
      await daemon;
      await folder[Symbol.asyncDispose]();
    };
  }, 600_000);
}
