import { setTimeout as sleep } from 'node:timers/promises';
import { shortName } from '../../scenario/files.ts';
import type { Actions, Step } from '../../scenario/scenario.ts';
import { lastLines, quote } from '../../text.ts';
import type { Machine } from '../machine.ts';

/** A step that the system under test would not take. That is a verdict on the scenario, not on this machine. */
export class StepFailed extends Error {}

async function run(machine: Machine, command: string): Promise<void> {
  const [{ status, stdout, stderr } = { status: 127, stdout: '', stderr: '' }] = await machine.probe([{ command }]);
  if (status === 0) return;
  const how =
    status === 124 ? `did not end within ${machine.scenario.timeoutMs / 1000} s` : `ended with status ${status}`;
  throw new StepFailed([`${command.trim()} ${how}`, lastLines(`${stdout}\n${stderr}`, 10)].join('\n').trim());
}

type Doing = Exclude<keyof Actions, 'expect'>;

const STEPS: { [Kind in Doing]: (machine: Machine, value: Actions[Kind]) => Promise<unknown> } = {
  reload: (machine) => run(machine, 'networkctl reload'),
  reconfigure: (machine, links) => run(machine, `networkctl reconfigure -- ${links.map(quote).join(' ')}`),
  restart: (machine) => machine.stopNetworkd().then(() => machine.startNetworkd()),
  stop: (machine) => machine.stopNetworkd(),
  start: (machine) => machine.startNetworkd(),
  files: (machine, changes) => machine.channel.must('write the files', machine.changeFiles(changes)),
  link: (machine, links) =>
    run(
      machine,
      Object.entries(links)
        .map(([name, state]) => `ip link set dev ${quote(name)} ${state}`)
        .join(' && ') || ':',
    ),
  async carrier({ wiring }, links) {
    for (const [name, carrier] of Object.entries(links)) await wiring.setCarrier(wiring.cable(name), carrier);
  },
  async 'add-link'(machine, nics) {
    await machine.wiring.plug(nics, false);
    // The far ends start down, so that networkd sees no carrier until their peers are ready.
    await machine.channel.must('add the links', machine.addNics(nics, false));
    await machine.wiring.connect(nics);
  },
  async peer({ wiring }, peers) {
    for (const [name, peer] of Object.entries(peers)) await wiring.setPeer(wiring.cable(name), peer ?? undefined);
  },
  run,
  wait: (_machine, ms) => sleep(ms),
};

/** Takes a step. The caller settles afterwards. */
export async function takeStep(machine: Machine, step: Exclude<Step, { kind: 'expect' }>): Promise<void> {
  await (STEPS[step.kind] as (machine: Machine, value: unknown) => Promise<unknown>)(machine, step.value);
}

/** A step in a few words. */
export function describeStep(step: Step): string {
  const pairs = (record: object) =>
    Object.entries(record)
      .map(([name, value]) => `${name} ${value}`)
      .join(', ');
  if (step.kind === 'files') return `files ${[...step.value.keys()].map(shortName).join(', ')}`;
  if (step.kind === 'add-link') return `add-link ${step.value.map(({ name }) => name).join(', ')}`;
  if (step.kind === 'peer') return `peer ${Object.keys(step.value).join(', ')}`;
  if (step.kind === 'link' || step.kind === 'carrier') return `${step.kind} ${pairs(step.value)}`;
  if (step.kind === 'wait') return `wait ${step.value / 1000}s`;
  return step.kind === 'run' || step.kind === 'reconfigure'
    ? `${step.kind} ${String(step.value).trim().split('\n')[0]}`
    : step.kind;
}
