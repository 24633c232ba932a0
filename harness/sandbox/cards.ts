// A card is a veth in which networkd and udev see a driver and a permanent MAC. It stands in for a VM's virtio NIC.
import type { Check } from '../scenario/expect/check.ts';
import { allChecks, allCommands, allNics, type Nic, type Scenario, valuesOfSteps } from '../scenario/scenario.ts';
import type { Setting } from '../scenario/systemd/lines.ts';
import { globMatches, isGlob } from '../support/scalars.ts';
import { words } from '../support/text.ts';

export const VIRTIO_NET = 'virtio_net';

export const driverOf = ({ driver, kind }: Pick<Nic, 'driver' | 'kind'>): string =>
  driver ?? (kind === 'veth' ? 'veth' : VIRTIO_NET);

/** What the kernel itself tells of a virtio NIC otherwise than of a veth. A port's cost follows from its speed. */
const OF_THE_DRIVER = /^(kind|link|qdisc|altnames|ifindex|m(in|ax)_mtu|num_\w+_queues|(g[sr]o|tso)_\w+)$|cost$/;

/** networkd makes a client id and an IPv4 link-local address from the name of a NIC's slot. */
function differsOnCards({ key, path, pattern }: Check): boolean {
  const name = String(path.at(-1));
  if (key === 'addresses') return String(pattern?.address).startsWith('169.254.');
  return key === 'qdiscs' || (key === 'links' ? OF_THE_DRIVER.test(name) : name === 'client-id');
}

/** udev gives a virtio NIC alternative names, which a pattern may meet where it does not meet the NIC's own. */
const meetsByAltname = (glob: string, { name, mac }: Nic) =>
  isGlob(glob) &&
  !globMatches(glob, name) &&
  ['enp0s8', `enx${mac.replaceAll(':', '')}`].some((altname) => globMatches(glob, altname));

/** The part of a scenario that could tell a card from a virtio NIC, if it has one. Who names a driver has asked for cards. */
export function whatSeesThroughCards(scenario: Scenario, settings: Setting[]): string | undefined {
  if (valuesOfSteps(scenario, 'apply').some(({ netplan }) => netplan)) return 'netplan apply';
  const nics = allNics(scenario);
  if (nics.some(({ driver }) => driver)) return undefined;
  if (allCommands(scenario).length > 0) return 'a command';
  const check = allChecks(scenario).find(differsOnCards);
  if (check) return `"${check.key}"`;
  const globs = settings.flatMap(({ section, key, value }) =>
    section === 'Match' && key === 'Name' ? words(value.replace(/^!/, '')) : [],
  );
  const glob = globs.find((each) => nics.some((nic) => meetsByAltname(each, nic)));
  return glob && `Name=${glob}`;
}
