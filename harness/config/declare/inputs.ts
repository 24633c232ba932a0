import { linkNamed } from '../../kernel/state.ts';
import { driverOf } from '../../sandbox/cards.ts';
import { fits } from '../../scenario/systemd/match.ts';
import type { Description, Device } from '../describe/description.ts';
import type { MachineContext } from './context.ts';
import { declareDevice, declareName, declareRoute } from './device.ts';

/** A renderer cannot be its own judge, so which links a match meets is our own reading. */
function linksMeeting({ id, match, name }: Device, { nics, state }: MachineContext): string[] {
  if (!match) return [id];
  const [only = '', another] = Object.keys(match).length === 1 ? (match.Name ?? []) : [];
  if (!another && linkNamed(state, only)) return [only];
  const namesOf = (nic: (typeof nics)[number]) => [
    nic.link,
    ...(name || only === id ? [nic.name] : []),
    ...(nic.altnames ?? []),
  ];
  return nics
    .filter((nic) => fits(match, { Name: namesOf(nic), MACAddress: [nic.mac], Driver: [driverOf(nic)] }))
    .map(({ link }) => link);
}

/** The links of each device that is networkd's to carry out. A NIC goes to the first that meets it. */
function resolve(devices: Device[], context: MachineContext): Map<string, string[]> {
  const [links, taken, { collector }] = [new Map<string, string[]>(), new Set<string>(), context];
  for (const device of devices.toSorted(({ sortsAs: a = '' }, { sortsAs: b = '' }) => Number(a > b) - Number(a < b))) {
    const { id, match, whyNot, place, label } = device;
    const met = whyNot ? [] : linksMeeting(device, context);
    const free = met.filter((link) => !match || !taken.has(link));
    for (const link of free) taken.add(link);
    links.set(id, free);
    if (free.length > 0) continue;
    if (met[0] === id)
      collector.fault(
        place,
        'setting-unused',
        `${label} never takes effect: another definition matches that NIC first`,
      );
    else if (met[0]) collector.skip(device, `another definition matches ${met.join(' and ')} first`);
    else collector.skip(device, whyNot ?? 'no NIC meets it');
  }
  for (const { id, parent, attributes } of devices.filter(({ isNamedAfterParent }) => isNamedAfterParent)) {
    const tag = attributes.find(({ key }) => key === 'id')?.value;
    const names = links.get(parent?.value ?? '')?.map((name) => `${name}.${tag}`);
    links.set(id, names ?? []);
  }
  return links;
}

/** Declares what a renderer's input says. */
export function declareInputs({ devices, routes, names, remarks }: Description, context: MachineContext): void {
  const [resolved, { collector }] = [resolve(devices, context), context];
  const linksOf = (id: string) => resolved.get(id) ?? [];
  for (const device of devices) {
    const [{ parent, name }, links] = [device, linksOf(device.id)];
    const own = links[1] ? { ...device, name: undefined } : device;
    if (name && links[1]) collector.skip(name, 'several NICs meet the match');
    if (parent && linksOf(parent.value).length !== 1)
      collector.skip(device, device.whyNot ?? `${parent.value} is not one link that is checked`);
    else for (const link of links) declareDevice({ ...context, device: own, link, linksOf });
  }
  for (const route of routes) declareRoute(collector, route);
  // cloud-init gives the machine's names only to links that have none. They hold if any link has them.
  const addressed = devices.filter((own) => linksOf(own.id)[0] && (own.addresses[0] ?? own.clients[0] ?? own.slaac));
  const holders = addressed.filter((device) => device.names.length === 0).flatMap(({ id }) => linksOf(id));
  for (const name of names) {
    const link = holders.find((each) => context.state.networkd[each]?.[name.key]?.includes(name.value)) ?? holders[0];
    if (link) declareName(collector, name, link);
    else collector.skip(name, addressed[0] ? 'each link has names of its own, which go first' : 'no link has a subnet');
  }
  collector.remark(remarks);
}
