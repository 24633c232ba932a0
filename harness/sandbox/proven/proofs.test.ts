import { readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { factsOf } from '../../../bench/facts.ts';
import { StableView } from '../../network/compare/stable-view.ts';
import { Run } from '../../run/cases.ts';
import { runCase } from '../../run/run-case.ts';
import { loadScenario } from '../../scenario/load.ts';
import { MachineError } from '../../support/errors.ts';
import { lines, unique } from '../../support/text.ts';
import { SLOW } from '../../test/slow.ts';
import { container } from '../container/backend.ts';
import { namespace } from '../namespace/backend.ts';
import { PROVEN, usesOf } from './registry.ts';
import { useOfSysctl } from './sysctls.ts';

const proofsIn = (folder) =>
  readdirSync(`harness/test/proofs/${folder}`).map((name) => `harness/test/proofs/${folder}/${name}`);

const [ON_THE_HOST, IN_THE_VM] = [proofsIn('namespace'), proofsIn('resident-vm')];

test('the lists hold exactly what the proofs use', () => {
  const used = [...ON_THE_HOST, ...IN_THE_VM].flatMap((file) => usesOf(loadScenario(file))).map(({ kind }) => kind);
  expect([...PROVEN].sort()).toEqual(unique(used).sort());
});

async function listedSysctls(machine) {
  const [{ stdout }] = await machine.probe([{ command: "grep -rs '' /proc/sys/net/ipv[46]", builtin: true }]);
  return lines(stdout).filter((line) => PROVEN.has(useOfSysctl(/^\/proc\/sys\/([^:]+)/.exec(line)[1]).kind));
}

/** Requires the proof to pass, and gives its tables and sysctls at the end. */
async function outcome(file, backend) {
  const run = new Run({ systemd: 257, backend });
  const facts = [];
  const inspect = async (machine) => {
    const { state } = await machine.settle();
    const view = new StableView(state, machine.files);
    const others = ['fdb', 'mdb', 'vlans', 'qdiscs', 'classes'].flatMap((table) => view.lines(table));
    facts.push(...factsOf(state), ...others, ...(await listedSysctls(machine)));
  };
  const { status, reason, failures, why } = await runCase(run, run.load(file)[0], { allTables: true, inspect });
  expect({ status, reason, failures }).toEqual({ status: 'passed', failures: [] });
  return { why, facts: facts.sort() };
}

// Both sides of a comparison have the same kernel, so that any difference is the sandbox's.
describe('a proof ends with the same tables', SLOW, () => {
  test.each(ON_THE_HOST)('in namespaces as in a booted container: %s', async (file) => {
    const [fast, booted] = await Promise.all([outcome(file, 'namespace'), outcome(file, 'container')]);
    expect(fast.facts).toEqual(booted.facts);
  });

  test.each(IN_THE_VM)('in the resident VM as in a booted VM: %s', { timeout: 600_000 }, async (file) => {
    // A host that has all the drivers would not use the resident VM.
    for (const backend of [namespace, container])
      vi.spyOn(backend, 'check').mockRejectedValue(new MachineError('left out'));
    onTestFinished(() => vi.restoreAllMocks());
    const [fast, booted] = await Promise.all([outcome(file, 'auto'), outcome(file, 'vm')]);
    expect(fast.why).toContain('in namespaces of the resident VM');
    expect(fast.facts).toEqual(booted.facts);
  });
});
