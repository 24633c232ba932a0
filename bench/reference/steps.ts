import { setTimeout as sleep } from 'node:timers/promises';
import type { Entries, Step } from '../../harness/scenario/scenario.ts';
import { writing, writingLines } from './files.ts';
import { programOf } from './parts.ts';
import { quote } from './shell.ts';
import type { Surroundings } from './surroundings.ts';

const UNIT = 'systemd-networkd';

const NOUNS = { addresses: 'address', routes: 'route', rules: 'rule' } as const;

/** As a package would, this replaces the programs and leaves the restart to the unit. */
const installing = (image: string) =>
  ['/lib/systemd/systemd-networkd', '/bin/networkctl'].flatMap((path) => [
    `rm ${path}`,
    writingLines(path, ['#!/bin/bash', `exec ${programOf(image, path)} "$@"`]),
    `chmod +x ${path}`,
  ]);

const renaming = (old: string, name: string) => [
  `flags=$(ip -oneline link show dev ${old})`,
  `ip link set dev ${old} down`,
  `ip link set dev ${old} name ${name}`,
  `[[ $flags != *[,\\<]UP[,\\>]* ]] || ip link set dev ${name} up`,
];

/** The commands for each table. */
const ipCommands = (verb: string, entries: Entries) =>
  Object.entries(NOUNS).map(([table, noun]) =>
    (entries[table as keyof typeof NOUNS] ?? []).map((line) => {
      const family = noun === 'rule' && line.includes(':') ? '-6 ' : '';
      return `ip ${family}${noun} ${verb} ${line.split(/\s+/).map(quote).join(' ')}`;
    }),
  );

/** What an administrator types for a step on the machine itself. */
function typed(step: Step): string[] {
  switch (step.kind) {
    case 'restart':
    case 'start':
      // Steps follow each other faster than systemd lets a unit start.
      return [`systemctl reset-failed ${UNIT} || :`, `systemctl ${step.kind} ${UNIT}`];
    case 'stop':
      // Its socket would start it again at the next change of a link.
      return [`systemctl stop '${UNIT}*.socket' ${UNIT}`];
    case 'upgrade':
      return [...installing(step.value), `systemctl restart ${UNIT}`];
    case 'reload':
      return ['networkctl reload'];
    case 'reconfigure':
    case 'renew':
      return [`networkctl ${step.kind} ${step.value.map(quote).join(' ')}`];
    case 'files':
      return writing(step.value);
    case 'link':
      return Object.entries(step.value).map(([link, state]) => `ip link set dev ${quote(link)} ${state}`);
    case 'rename':
      return Object.entries(step.value).flatMap(([old, name]) => renaming(quote(old), quote(name)));
    case 'add':
      return ipCommands('add', step.value).flat();
    case 'delete':
      return [
        ...ipCommands('del', step.value).reverse().flat(),
        ...(step.value.links ?? []).map((link) => `ip link del ${quote(link)}`),
      ];
    case 'run':
      return [`timeout 300 bash -c ${quote(step.value)}`];
    default:
      throw new Error(`the reference does not know the step ${step.kind}`);
  }
}

/** Takes a step, and returns what went wrong if its command failed. */
export async function take(step: Step, around: Surroundings): Promise<string | undefined> {
  if (step.kind === 'wait') await sleep(step.value);
  else if (step.kind === 'add-link') for (const nic of step.value) await around.addNic(nic);
  else if (step.kind === 'remove-link') for (const name of step.value) await around.removeNic(name);
  else if (step.kind === 'carrier')
    for (const [name, carrier] of Object.entries(step.value)) await around.setCarrier(name, carrier);
  else if (step.kind === 'peer')
    for (const [name, peer] of Object.entries(step.value)) await around.replace(name, peer ?? undefined);
  else {
    const { status, stdout, stderr } = await around.shell.run(`(set -e\n:\n${typed(step).join('\n')}\n)`);
    if (status !== 0) return `exit status ${status}: ${stderr || stdout}`;
  }
  return undefined;
}
