import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { runScenarios } from '../index.ts';

export const VERSIONS = [247, 252, 257];
export const BIN = resolve('harness/bin.js');

/** A folder with these files, removed after the test. */
export function folder(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'np-test-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(
      join(root, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content),
    );
  }
  return root;
}

export const scenarioFile = (content) => join(folder({ 'a.scenario.yaml': content }), 'a.scenario.yaml');

/** The result of one scenario, given as text or as data. */
export async function verdict(content, options = {}) {
  const [result] = await runScenarios([scenarioFile(content)], { systemd: 257, ...options });
  return result;
}

export async function expectToPass(content, options = {}) {
  const { status, failures, reason } = await verdict(content, options);
  expect({ status, failures, reason }).toEqual({ status: 'passed', failures: [] });
}

/** A file of networkd's or udev's with these conditions. */
export const unit = (match, ...lines) => ['[Match]', match, ...lines, ''].join('\n');

/** A .network file for a link. The lines start in [Network]. */
export const network = (link, ...lines) => unit(`Name=${link}`, '[Network]', ...lines);

export const eth0 = (...lines) => ({ '10-eth0.network': network('eth0', ...lines) });

export const STATIC = eth0('Address=192.0.2.10/24', 'Gateway=192.0.2.1');
export const PASSING = { files: STATIC, expect: { routes: ['default via 192.0.2.1'] } };
export const FAILING = { files: STATIC, expect: { routes: ['default via 192.0.2.9'] } };

export const DEVICE_ROUTE = eth0(
  'Address=192.0.2.10/32',
  '[Route]',
  'Gateway=169.254.1.1',
  '[Route]',
  'Destination=169.254.1.1/32',
);

/** Runs a program. Two pipes are read in no fixed order, so `all` is always the whole of stderr and then stdout. */
export function capture(program, args, options = {}) {
  const child = execa(program, args, { ...options, reject: false });
  void child.then((result) =>
    Object.assign(result, { all: [result.stderr, result.stdout].filter(Boolean).join('\n') }),
  );
  return child;
}

export const netproof = (args, options = {}) =>
  capture(process.execPath, [BIN, ...args], {
    stdin: options.input ? 'pipe' : 'ignore',
    ...options,
    env: { GITHUB_ACTIONS: '', ...options.env },
  });

/** Runs vitest in a project of these files, which has our packages. */
export function vitestIn(files, env = {}) {
  const cwd = folder(files);
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  return capture(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], { cwd, env: { NO_COLOR: '1', ...env } });
}
