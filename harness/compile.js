// Makes a checkout ready to run: installs and compiles whatever is missing or stale. It is npm's `prepare` too.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const changed = (path) => statSync(root + path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function step(notice, command, ...args) {
  console.error(`netproof: ${notice}`);
  if (spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] }).status !== 0) process.exit(3);
}

/** An npm that runs this script passes its own options down, as in `npm pack --dry-run` or `npm install --global`. */
const HERE = ['--global=false', '--location=project', '--dry-run=false'];

// tsc's own .tsbuildinfo would not do as the stamp, since a type check writes that too.
const [compiler, stamp] = ['node_modules/typescript/bin/tsc', 'dist/.compiled'];
// With scripts, `npm ci` would run this one again.
if (!changed(compiler)) step('installing npm packages', 'npm', 'ci', '--include=dev', '--ignore-scripts', ...HERE);
const compiled = changed(stamp);
const hasNewSource = (folder) =>
  folder !== 'harness/test' &&
  readdirSync(root + folder, { withFileTypes: true }).some((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? hasNewSource(path) : /(?<!\.test)\.ts$/.test(path) && changed(path) > compiled;
  });
// The bundle holds a copy of the libraries.
if (changed('node_modules/.package-lock.json') > compiled || ['harness', 'images', 'bench'].some(hasNewSource)) {
  step('compiling', process.execPath, compiler);
  step('bundling', process.execPath, 'dist/bench/bundle.js');
  writeFileSync(root + stamp, '');
}
