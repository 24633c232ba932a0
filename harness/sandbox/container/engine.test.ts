/** @module-tag slow */
import { chmodSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { boot } from '../../index.ts';
import { which } from '../../support/host/paths.ts';
import { ownerName } from '../../support/host/process-owner.ts';
import { folder, netproof, PASSING, scenarioFile } from '../../test/support.ts';
import { engine, OWNER_LABEL } from '../engine/engine.ts';
import { newestImage } from '../image/image.ts';
import { importedImage } from './images.ts';

const containersOf = async (owner) =>
  (await engine()).docker.listContainers({ all: true, filters: { label: [`${OWNER_LABEL}=${owner}`] } });

const from = (path) => JSON.stringify(resolve('dist/harness', path));

test("the next run removes a dead run's containers, and not a live one's", async () => {
  const dead = ownerName().replace(/\d+$/, '1');
  const Image = await importedImage(await newestImage.root());
  await (await engine()).docker.createContainer({
    Image,
    Cmd: ['true'],
    Labels: { [OWNER_LABEL]: dead },
    HostConfig: { NetworkMode: 'none' },
  });
  await using box = await boot({ systemd: 257, backend: 'container' });
  await netproof(['doctor', 'container']);
  expect(await containersOf(dead)).toEqual([]);
  expect((await box.exec('true')).status).toBe(0);
});

test('a container has no network, no privilege beyond its list, and its own cgroups', async () => {
  await using box = await boot({ systemd: 257, backend: 'container' });
  const [{ Id }] = await containersOf(ownerName());
  const { HostConfig } = await (await engine()).docker.getContainer(Id).inspect();
  expect(HostConfig).toMatchObject({ NetworkMode: 'none', Privileged: false });
  expect((await box.exec('grep CapBnd /proc/1/status; grep ^0:: /proc/1/cgroup')).stdout).toBe(
    'CapBnd:\t00000000002c35eb\n0::/init.scope\n',
  );
});

test('our Podman service can still write its log once we are gone', async ({ skip }) => {
  const { servicePid } = await engine();
  skip(!servicePid, 'an engine was already running');
  expect(statSync(`/proc/${servicePid}/fd/2`).isFile()).toBe(true);
});

test.each(['deep'.repeat(30), 'a b é', 'plain'])('containers run with TMPDIR set to %s', async (TMPDIR) => {
  const cwd = folder({ [`${TMPDIR}/.keep`]: '' });
  const args = ['run', scenarioFile(PASSING), '--systemd', '257', '--backend', 'container'];
  expect(await netproof(args, { cwd, env: { TMPDIR } })).toMatchObject({ exitCode: 0 });
});

test("an import that the engine gives up ends the run, with the engine's words", async ({ skip }) => {
  skip(!(await engine()).servicePid, 'an engine was already running');
  const bin = folder({ podman: `#!/bin/sh\nTMPDIR=/nowhere exec ${which('podman')} "$@"\n` });
  chmodSync(join(bin, 'podman'), 0o755);
  const input = `
    import { importedImage } from ${from('sandbox/container/images.js')};
    const root = ${JSON.stringify({ ...(await newestImage.root()), id: 'refused' })};
    await importedImage(root).catch((error) => console.log(error.message));`;
  const env = { PATH: `${bin}:${process.env.PATH}` };
  const { stdout } = await execa(process.execPath, ['--input-type=module'], { input, env });
  expect(stdout).toMatch(/^cannot import 257 into the engine: .*\/nowhere/);
});

/** Has a run make a container and die before it starts it. Returns that run's name. */
async function interrupted(env) {
  const Image = await importedImage(await newestImage.root());
  const input = `
    import { ownerName } from ${from('support/host/process-owner.js')};
    import { engine, OWNER_LABEL } from ${from('sandbox/engine/engine.js')};
    import { guardContainer } from ${from('sandbox/engine/guard.js')};
    const running = await engine();
    guardContainer(running);
    const Labels = { [OWNER_LABEL]: ownerName() };
    await running.docker.createContainer({ Image: '${Image}', Cmd: ['true'], Labels, HostConfig: { NetworkMode: 'none' } });
    console.log(ownerName());
    process.exit();`;
  return (await execa(process.execPath, ['--input-type=module'], { input, env })).stdout;
}

test('a container that was made but not yet started is gone after Ctrl-C and a run in namespaces', async () => {
  const env = { TMPDIR: folder() };
  const owner = await interrupted(env);
  expect(readdirSync(env.TMPDIR)).toEqual([expect.stringContaining('-container-')]);
  await netproof(['run', scenarioFile(PASSING), '--systemd', '257'], { env });
  await vi.waitFor(async () => expect(await containersOf(owner)).toEqual([]), 20_000);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('on a Podman that was running already, such a container goes with no next run', async ({ skip }) => {
  const { docker, servicePid } = await engine();
  skip(!servicePid, 'the engine need not be Podman');
  const owner = await interrupted({ TMPDIR: folder(), DOCKER_HOST: `unix://${docker.modem.socketPath}` });
  await vi.waitFor(async () => expect(await containersOf(owner)).toEqual([]), 20_000);
});
