import { NETWORK_FOLDER } from '../../kernel/networkd/paths.ts';
import { VIRTIO_NET } from '../../sandbox/cards.ts';
import { cannotBeMet } from '../../sandbox/foreign-hardware.ts';
import type { Files } from '../../scenario/files.ts';
import type { RenderInput } from '../../scenario/scenario.ts';
import type { Setting } from '../../scenario/systemd/lines.ts';
import { fits, matchLines, type Traits } from '../../scenario/systemd/match.ts';
import { parentOf } from '../../scenario/systemd/search-path.ts';
import { lookUp } from '../../support/text.ts';
import { type Device, newDevice } from '../describe/description.ts';
import { describeInputs } from '../describe/input/inputs.ts';
import { describeUnits, netdevsOf } from '../describe/networkd/units.ts';
import { isUnmanaging } from '../explain/unmatched-files.ts';
import type { AssumedNic } from './nics.ts';

/** The ids of the links that carry a link's frames. */
export const lowerOf = ({ kind, ports, parent }: Device): string[] =>
  /^(bond|bridge|vlan|(mac|ip)v(lan|tap))$/.test(kind ?? '')
    ? [...ports, ...(parent ? [parent] : [])].map(({ value }) => value)
    : [];

/** A device of a renderer's input, with what the user's drop-ins for its file tell of its network. */
function withDropIns(device: Device, files: Files): Device {
  const names = ['netplan', 'cloud-init'].map((renderer) => `10-${renderer}-${device.id}.network`);
  const dropIns = [...files].filter(([path]) => names.includes(parentOf(path) ?? ''));
  const parent = dropIns[0] && `${NETWORK_FOLDER}/${parentOf(dropIns[0][0])}`;
  const more =
    parent && describeUnits(new Map([[parent, { content: Buffer.from('#') }], ...dropIns]), 'network')[0]?.device;
  if (!more) return device;
  const { delegation, upstream, sendsRa, dhcpServer, masters, stacked } = more;
  return {
    ...device,
    ...{ delegation, sendsRa, dhcpServer, masters, stacked },
    upstream: { ...upstream, runsDhcp6: upstream?.runsDhcp6 ?? device.clients.some(({ family }) => family === 6) },
    needsRouter: device.needsRouter || more.needsRouter,
    addresses: [...device.addresses, ...more.addresses],
    routes: [...device.routes, ...more.routes],
    clients: [...device.clients, ...more.clients],
  };
}

/** The links of a renderer's input. A port or a parent that it only names is a NIC. */
export function linksOfInputs(inputs: RenderInput[], renderer: string | undefined): Device[] {
  const { devices } = describeInputs(inputs, renderer);
  for (const upper of [...devices])
    for (const id of lowerOf(upper))
      if (!devices.some((device) => device.id === id))
        devices.push(newDevice(id, upper, { because: `its use by ${upper.id}` }));
  return devices;
}

/** A link before any .network file is applied. */
interface Bare {
  /** Those that a .network file may match, with the one that it ends up with first. */
  names: [string, ...string[]];
  mac?: string | undefined;
  kind?: string | null | undefined;
  driver?: string | undefined;
}

const DRIVERS_OF_KINDS: Record<string, string> = { bond: 'bonding', vlan: '802.1Q VLAN Support', tap: 'tun' };

const traitsOf = ({ names, mac = '', kind, driver = VIRTIO_NET }: Bare): Traits => ({
  Name: names,
  MACAddress: [mac],
  PermanentMACAddress: [mac],
  Kind: [kind ?? ''],
  Driver: [kind ? (lookUp(DRIVERS_OF_KINDS, kind) ?? kind) : driver],
});

/** Gives the names that a link has once udev has applied the first .link file that is likely to match it. */
export function namer(files: Files): (name: string, link: Omit<Bare, 'names'>) => Bare['names'] {
  const linkFiles = describeUnits(files, 'link').map(({ device }) => device);
  return (name, link) => {
    const traits = traitsOf({ ...link, names: [name] });
    const file = linkFiles.find(({ match = {} }) => fits(match, traits));
    return [file?.name?.value ?? name, ...(file?.alternativeNames ?? [])];
  };
}

const isNeverMet = (setting: Setting) =>
  cannotBeMet(setting) ||
  /^(Host=[^!*]|Virtualization=container$|KernelCommandLine=[^!])/.test(`${setting.key}=${setting.value}`);

/** The NICs and the netdevs, each with what the first file that is likely to match it says. No networkd runs yet. */
function linksOfFiles(files: Files, nics: AssumedNic[]): Device[] {
  const networks = describeUnits(files, 'network').filter(({ unit }) => !matchLines(unit.settings).some(isNeverMet));
  const namesOf = namer(files);
  const networkOf = (link: Bare): Device => {
    const { names, kind } = link;
    const type = kind && !/^(veth|dummy|(mac|ip)v(lan|tap))$/.test(kind) ? kind : 'ether';
    const traits = { ...traitsOf(link), Type: [type] };
    const first = networks.find(({ device }) => fits(device.match ?? {}, traits) !== false);
    const [id, ...alternativeNames] = names;
    const none = newDevice(id, { place: { file: '', line: 1 }, label: id }, { whyNot: 'no file manages it' });
    return { ...(first && !isUnmanaging(first.unit) ? first.device : none), id, kind, alternativeNames };
  };
  const netdevs = netdevsOf(files);
  const nameNow = (netdev: string, kind?: string | null) => namesOf(netdev, { kind })[0];
  return [
    ...nics.map(({ name, mac, driver, becomes = name, altnames = [] }) => ({
      ...networkOf({ names: [becomes, ...altnames, ...namesOf(name, { mac, driver }).slice(1)], mac, driver }),
      match: { Name: [name] },
    })),
    ...netdevs.map(({ id, kind, attributes, otherEnd }) => ({
      ...networkOf({ names: namesOf(id, { kind }), kind }),
      attributes,
      otherEnd: otherEnd && nameNow(otherEnd, kind),
    })),
  ];
}

/** Every link that the machine is going to have, whichever format makes it and whichever gives it its ports. */
export function plannedLinksOf(ofInputs: Device[], files: Files, nics: AssumedNic[]): Device[] {
  const links = [...ofInputs.map((device) => withDropIns(device, files)), ...linksOfFiles(files, nics)];
  const carries = ({ masters, stacked }: Device, id: string) =>
    [...masters, ...stacked].some(({ value }) => value === id);
  return links.map((link) => ({
    ...link,
    ports: [
      ...link.ports,
      ...links.filter((other) => carries(other, link.id)).map(({ place, label, id }) => ({ place, label, value: id })),
    ],
  }));
}

/** The ends of veths that no file manages while one manages the other end. They are for another program. */
export const endsLeftOver = (links: Device[], files: Files): string[] => {
  const isSure = describeUnits(files, 'netdev').every(
    ({ device }) => device.kind !== 'veth' || !Object.keys(device.match ?? {})[0],
  );
  const isManaged = (name?: string) => links.some(({ id, whyNot }) => id === name && !whyNot);
  return links.flatMap(({ id, otherEnd }) => (isSure && otherEnd && !isManaged(id) && isManaged(otherEnd) ? id : []));
};
