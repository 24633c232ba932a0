import type { Files } from '../../scenario/files.ts';
import type { RenderInput } from '../../scenario/scenario.ts';
import { fits } from '../../scenario/systemd/match.ts';
import { type Device, newDevice } from '../describe/description.ts';
import { describeInputs } from '../describe/input/inputs.ts';
import { describeUnits, netdevsOf } from '../describe/networkd/units.ts';
import type { AssumedNic } from './nics.ts';

/** The ids of the links that carry a link's frames. */
export const lowerOf = ({ kind, ports, parent }: Device): string[] =>
  /^(bond|bridge|vlan|(mac|ip)v(lan|tap))$/.test(kind ?? '')
    ? [...ports, ...(parent ? [parent] : [])].map(({ value }) => value)
    : [];

/** The links of a renderer's input. A port or a parent that it only names is a NIC. */
export function linksOfInputs(inputs: RenderInput[], renderer: string | undefined): Device[] {
  const { devices } = describeInputs(inputs, renderer);
  for (const upper of [...devices])
    for (const id of lowerOf(upper))
      if (!devices.some((device) => device.id === id))
        devices.push(newDevice(id, upper, { because: `its use by ${upper.id}` }));
  return devices;
}

/** The NICs and the netdevs, each with what the first file that is likely to match it says. No networkd runs yet. */
export function linksOfFiles(files: Files, nics: AssumedNic[]): Device[] {
  const networks = describeUnits(files, 'network').map(({ device }) => device);
  const networkOf = (name: string, mac = '', kind?: string | null) => {
    const traits = {
      Name: [name],
      MACAddress: [mac],
      PermanentMACAddress: [mac],
      Type: [kind ?? 'ether'],
      Kind: [kind ?? ''],
    };
    const first = networks.find(({ match = {} }) => fits(match, traits) !== false);
    return { ...(first ?? newDevice(name, { place: { file: '', line: 1 }, label: name })), id: name, kind };
  };
  const links = [
    ...nics.map(({ name, mac, becomes = name }) => ({ ...networkOf(becomes, mac), match: { Name: [name] } })),
    ...netdevsOf(files).map(({ id, kind, attributes }) => ({ ...networkOf(id, '', kind), attributes })),
  ];
  const carries = ({ masters, stacked }: Device, id: string) =>
    [...masters, ...stacked].some(({ value }) => value === id);
  return links.map((link) => ({
    ...link,
    ports: links
      .filter((other) => carries(other, link.id))
      .map(({ place, label, id }) => ({ place, label, value: id })),
  }));
}
