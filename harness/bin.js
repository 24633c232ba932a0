#!/usr/bin/env node
// An installed package comes compiled. In a checkout, this first installs and compiles whatever is missing or stale.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const changed = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function step(notice, command, ...args) {
  console.error(`netproof: ${notice}`);
  if (spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] }).status !== 0) process.exit(3);
}

if (existsSync(join(root, 'tsconfig.json'))) {
  const [compiler, stamp] = ['node_modules/typescript/bin/tsc', 'dist/.tsbuildinfo'];
  if (!changed(compiler)) step('installing npm packages', 'npm', 'ci', '--include=dev', '--ignore-scripts');
  const sources = ['harness', 'images', 'bench'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  if (sources.some((path) => /(?<!\.test)\.ts$/.test(path) && changed(path) > changed(stamp))) {
    step('compiling', process.execPath, compiler);
    utimesSync(join(root, stamp), new Date(), new Date());
  }
}

await import('../dist/harness/cli/main.js');
