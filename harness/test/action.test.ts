import { chmodSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { isRoot } from '../support/host/paths.ts';
import { capture, eth0, folder } from './support.ts';

const script = (name) => resolve('.github/actions/run', name);

test('the action checks a configuration, and annotates the line that fails', async () => {
  const { exitCode, stdout } = await capture('bash', [script('run.sh')], {
    cwd: folder({ 'a b/10-eth0.network': eth0('Address=192.0.2.10/24', 'Gateway=198.51.100.1')['10-eth0.network'] }),
    env: { COMMAND: 'check', PATHS: 'a b', SYSTEMD: '257', SHARD: '1/1', ARGS: '', GITHUB_WORKSPACE: '.' },
  });
  expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/^::error file=a b\/10-eth0.network,line=5,/m)]);
});

test.runIf(isRoot())('the action opens KVM with a udev rule, once QEMU is installed', async () => {
  // These stand-ins only write down what the script would have done to the runner.
  const note = '#!/bin/sh\necho "$(basename "$0") $*" >>"$LOG"; [ "$1" != tee ] || cat >>"$LOG"\n';
  const bin = folder({ node: note, sudo: note, sysctl: '#!/bin/sh\n' });
  for (const name of ['node', 'sudo', 'sysctl']) chmodSync(join(bin, name), 0o755);
  const closedKvm = 'mount -t tmpfs none /dev && mknod /dev/null c 1 3 && touch /dev/kvm && chmod 0 /dev/kvm';
  const command = `${closedKvm} && exec unshare --map-user=1000 bash "$0"`;
  const env = { PATH: `${bin}:${process.env.PATH}`, LOG: join(bin, 'log'), GITHUB_OUTPUT: join(bin, 'output') };
  expect(await capture('unshare', ['--mount', 'sh', '-c', command, script('install.sh')], { env })).toMatchObject({
    exitCode: 0,
  });
  expect(readFileSync(env.LOG, 'utf8')).toMatch(
    /^node .* doctor --install\nsudo tee \/etc\/udev\/rules\.d\/.*\nKERNEL=="kvm".*MODE="0666"\n.*--reload\n.* trigger .*kvm\n$/,
  );
  expect(readFileSync(env.GITHUB_OUTPUT, 'utf8')).toMatch(/^key=netproof-\S+\n$/);
});
