import { linkNamed } from '../../../kernel/state.ts';
import { words } from '../../../support/text.ts';
import type { Convert } from '../attribute-values.ts';
import type { Block, Collector, MachineContext } from '../collector.ts';
import type { Value } from './value.ts';

export interface Reading {
  context: MachineContext;
  collector: Collector;
  renderer: string;
}

/** An entry of the input, with one of the links that it stands for. */
export interface Device extends Reading {
  entry: Value;
  link: string;
  /** The table of the VRF that the input puts it in. */
  table?: string | undefined;
}

/** The links that an id of the input stands for. */
export type LinksOf = (id: string) => string[];

export const NO_NIC = 'no NIC meets it';

export const macOf: Convert = (text) => /^[\da-f]{2}(:[\da-f]{2}){5}$/.exec(text.toLowerCase())?.[0];

export const exists = ({ context }: Reading, link: string): boolean => Boolean(linkNamed(context.state, link));

export function declareAttribute(
  { collector, link }: Device,
  value: Value | undefined,
  name: string,
  convert: Convert,
) {
  const text = value?.read();
  if (!value || text === undefined) return;
  const wanted = convert(text);
  if (wanted === undefined) value.skip('its value cannot be compared');
  else collector.declare(value.place, { links: { [link]: { [name]: wanted } } });
}

/** Declares that a block holds once the link is up, or that none of it does. */
export function declareWhether({ collector, link }: Device, { place }: Value, wanted: boolean, block: Block): void {
  collector.declare(place, wanted ? block : ({ absent: block } as Block), { link });
}

/** Declares a virtual device, and tells whether it is there. One line tells that a link is missing. */
export function declareKind(device: Device, kind: string): boolean {
  const { entry, collector, link } = device;
  collector.declare(entry.place, { links: { [link]: { kind } } });
  if (!exists(device, link)) entry.skip(`there is no ${link} to check the rest on`);
  return exists(device, link);
}

/** Declares the master of each link that a list names. */
export function declarePorts({ collector, link }: Device, ports: Value[], linksOf: LinksOf): void {
  for (const port of ports) {
    const links = linksOf(port.read() ?? '');
    if (links.length === 0) port.skip('it names no link that is checked');
    for (const each of links) collector.declare(port.place, { links: { [each]: { master: link } } });
  }
}

/** Declares name servers or search domains. */
export function declareNames(
  { collector, link }: Pick<Device, 'collector' | 'link'>,
  key: 'dns' | 'domains',
  names: Value[],
) {
  for (const value of names)
    for (const name of words(value.read() ?? '')) {
      const isForRouting = key === 'domains' && /^(~|\.$)/.test(name);
      const list = isForRouting ? { 'route-domains': [name.replace(/^~/, '')] } : { [key]: [name] };
      collector.declare(value.place, { networkd: { [link]: list } }, { among: true });
    }
}
