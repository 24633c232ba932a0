import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageRoot } from '../support/host/paths.ts';
import { addAudit } from './audit.ts';
import { addCheck } from './check.ts';
import { addDoctor } from './doctor.ts';
import { addFuzz } from './fuzz.ts';
import { addImages } from './images.ts';
import { addPlan } from './plan.ts';
import { addRun } from './run.ts';
import { addShell } from './shell.ts';
import { addShow } from './show.ts';
import { addShrink } from './shrink.ts';

const EPILOGUE = `
Examples:
  Check that a machine gets all that its configuration declares:
    $ netproof check /etc/systemd/network
  See what a change would do to a running machine:
    $ netproof plan /etc/systemd/network new --keep-reachable 203.0.113.9
  See what an upgrade of systemd would change:
    $ netproof show /etc/systemd/network --systemd 252,257
  Run the scenarios in a folder on three versions, and write a web page:
    $ netproof run tests/netproof --systemd 247,252,257 --reporter html
  Look for bugs in a working tree of cloud-init:
    $ netproof fuzz --with cloud-init --renderer-source cloud-init=. --runs 50

Exit codes:
  0  Nothing failed.
  1  An expectation failed, or fuzz found something new.
  2  The input or the command line is wrong.
  3  This machine could not run it. "netproof doctor" says what it lacks.

"netproof COMMAND --help" lists the options of a command. The manual starts at
${join(packageRoot, 'README.md')}, and its pages are in
${join(packageRoot, 'docs')}.`;

export function makeProgram(): Command {
  const { description, version } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
  const program = new Command('netproof').description(description).version(version).exitOverride();
  program.addHelpText('after', EPILOGUE);
  for (const add of [addCheck, addPlan, addRun, addShow, addShell, addShrink, addFuzz, addAudit, addImages, addDoctor])
    add(program);
  return program;
}
