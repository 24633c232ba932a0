/** @module-tag slow */
import { describe, expect, test } from 'vitest';
import { runScenarios } from '../../index.ts';
import { takeAllAsProvenInFile } from '../../test/all-proven.ts';
import { backendContract, expectFreshStarts } from '../../test/backend-contract.ts';
import { ownDocker } from '../../test/own-docker.ts';
import { VERSIONS } from '../../test/support.ts';
import { engine } from '../engine/engine.ts';

ownDocker();
takeAllAsProvenInFile();

test('the engine is Docker, and is known to run as root', async () => {
  const { docker, podman, rootful } = await engine();
  const names = (await docker.version()).Components.map(({ Name }) => Name);
  expect({ names, podman, rootful }).toEqual({
    names: expect.arrayContaining(['Engine', 'containerd']),
    rootful: true,
  });
});

describe.each(VERSIONS.map((systemd) => ({ backend: 'container', systemd })))('Docker with $systemd', backendContract);

test('each sandbox on Docker starts fresh', () => expectFreshStarts('container'));

test('an upgrade on Docker finds the other image', async () => {
  const results = await runScenarios(['scenarios/lifecycle/upgrade.scenario.yaml'], {
    systemd: 252,
    backend: 'container',
  });
  expect(results).toMatchObject([{ status: 'passed', backend: 'container' }]);
});
