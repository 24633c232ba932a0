import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { netproof } from '../test/support.ts';

test("the help's examples have real commands and options, and its manual is where it says", async () => {
  const { stdout, exitCode } = await netproof(['--help']);
  expect(exitCode).toBe(0);
  const examples = [...stdout.matchAll(/\$ netproof (\w+)(.*)/g)];
  expect(examples.map(([, command]) => command)).toEqual(['check', 'plan', 'show', 'run', 'fuzz']);
  for (const [, command, rest] of examples) {
    const help = (await netproof([command, '--help'])).stdout;
    expect(help).toContain(`Usage: netproof ${command} `);
    expect(help.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm)).toEqual(expect.arrayContaining(rest.match(/--[\w-]+/g) ?? []));
  }
  expect(stdout.match(/^ {2}\d(?= )/gm).map(Number)).toEqual([0, 1, 2, 3]);
  expect(stdout.match(/^\/.*(README\.md|docs)/gm).map((path) => existsSync(path))).toEqual([true, true]);
});
