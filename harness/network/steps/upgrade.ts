import { fullVersionOf } from '../../sandbox/image/full-version.ts';
import { findImage, HOST, type Image, type Root } from '../../sandbox/image/image.ts';
import { linkingOf } from '../../sandbox/image/linking.ts';
import { needsOf } from '../../sandbox/needs.ts';
import type { Need } from '../../sandbox/sandbox.ts';
import { rootAskedBy, rootFolder } from '../../sandbox/sandbox.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { at, InputError, MachineError } from '../../support/errors.ts';
import { guestFile } from '../../support/host/paths.ts';
import { quote } from '../../support/text.ts';
import { DESCRIBED_FROM } from '../settle/observer.ts';
import type { StepKind } from './step.ts';

function imageNamed(name: string): Image {
  if (name === HOST) throw new InputError('"upgrade" takes an image, and the host is none');
  return findImage(name);
}

/** What the scenario's upgrades need, and what its files need on each new version. It refuses an unknown image. */
export const needsOfUpgrades = (scenario: Scenario): Need[] =>
  scenario.steps.flatMap((step) => {
    if (step.kind !== 'upgrade') return [];
    const { name, version } = at(step.place, () => imageNamed(step.value));
    return [...[`root ${name}`, 'udev'].map((what) => ({ what, because: '"upgrade"' })), ...needsOf(scenario, version)];
  });

/** The arguments with which upgrade.sh runs a program of that root. */
function argumentsFor(root: Root, name: string): string {
  const linking = linkingOf(root.path, name);
  if (!linking) throw new MachineError(`cannot upgrade: the image ${root.name} has no dynamically linked ${name}`);
  const inside = (path: string) => rootFolder(root.name) + path;
  const { loader, libraryFolders, program } = linking;
  return [inside(''), inside(loader), libraryFolders.map(inside).join(':'), inside(program)].map(quote).join(' ');
}

export const upgrade: StepKind<'upgrade'> = {
  async take(machine, name) {
    const image = imageNamed(name);
    if (!machine.options.needs.some((need) => rootAskedBy(need) === image.name))
      throw new InputError('"upgrade" belongs in "steps", since networkd has not started yet');
    const root = await image.root();
    machine.installed = [
      `eval ${quote(guestFile('agent/upgrade.sh'))}`,
      `use_networkd ${argumentsFor(root, 'systemd-networkd')}`,
      `use_networkctl ${argumentsFor(root, 'networkctl')}`,
      ...(image.version >= DESCRIBED_FROM ? [`use_varlinkctl ${argumentsFor(root, 'varlinkctl')}`] : []),
    ];
    await machine.channel.must(`upgrade to ${image.name}`, machine.installed);
    machine.options.version = machine.settler.version = image.version;
    machine.options.release = fullVersionOf(root);
    await machine.service('restart');
  },
  describe: String,
};
