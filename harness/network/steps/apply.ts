import type { Need } from '../../sandbox/sandbox.ts';
import { rootFolder } from '../../sandbox/sandbox.ts';
import { writeFiles } from '../../sandbox/write-files.ts';
import { type ConfigFile, isSameFile } from '../../scenario/files.ts';
import { type Change, changesOf, type Netplan, type Scenario, valuesOfSteps } from '../../scenario/scenario.ts';
import { guestFile } from '../../support/host/paths.ts';
import { lastLines, quote } from '../../support/text.ts';
import { BOOT_MS, type Machine } from '../machine/machine.ts';
import { reload, restart } from './daemon.ts';
import { StepFailed, type StepKind } from './step.ts';

function needsOf({ by, netplan }: Change): Need[] {
  const whats = netplan
    ? ['units', `root ${netplan.root}`]
    : by === 'restart'
      ? ['udev']
      : ['program networkctl', 'program dbus-daemon'];
  return whats.map((what) => ({ what, because: netplan ? 'netplan apply' : `a ${by ?? 'reload'}` }));
}

export const needsOfChanges = (scenario: Scenario): Need[] => valuesOfSteps(scenario, 'apply').flatMap(needsOf);

async function runNetplan({ channel }: Machine, { root, inputs, setUp, tree }: Netplan): Promise<void> {
  if (tree) {
    const unpack = `head -c ${tree.archive.length} <&$INPUT | tar -x -C ${tree.folder}`;
    await channel.must('copy netplan', [`mkdir -p ${tree.folder}`, unpack], { input: tree.archive });
  }
  await channel.must("write netplan's input", ['rm -rf /etc/netplan', ...writeFiles(inputs)]);
  const script = `${guestFile('agent/netplan.sh')}\nnetplan_apply ${quote(rootFolder(root))} ${quote(setUp)}`;
  const { status, output } = await channel.ask(script, { timeoutMs: BOOT_MS });
  if (status !== 0) throw new StepFailed(`netplan apply ended with status ${status}\n${lastLines(output, 10)}`.trim());
}

export const apply: StepKind<'apply'> = {
  async take(machine, change) {
    const { by, netplan, rendered, files } = change;
    if (rendered?.trouble) throw new StepFailed(rendered.trouble);
    const changes = changesOf(change, machine.files);
    const differs = ([path, file]: [string, ConfigFile | null]) => !file || !isSameFile(file, machine.files.get(path));
    const written = netplan ? files : by === 'nothing' ? [...changes].filter(differs) : changes;
    machine.noteFiles(changes);
    machine.given = { ...machine.given, ...change.given, renderedUnits: rendered?.units };
    Object.assign(machine.options, { renamed: rendered?.renamed, renderer: rendered?.renderer });
    // Nobody tells systemd or sysctl of their files, as nobody does on a machine. udev would notice by itself.
    await machine.channel.must('write the files', [
      ...writeFiles(written),
      ...machine.forgetInUdev([...changes.keys()]),
    ]);
    if (netplan) await runNetplan(machine, netplan);
    else if (by !== 'nothing') await (by === 'restart' ? restart : reload).take(machine, true);
  },
};
