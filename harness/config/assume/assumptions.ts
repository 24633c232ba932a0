import type { Scenario } from '../../scenario/scenario.ts';
import type { Material } from '../read/input-files.ts';
import { caveatsOf } from './caveats.ts';
import { type LinkOverrides, overrideLinks, split } from './link-overrides.ts';
import { layoutOfFiles, madeByNetworkd, wishesOfFiles } from './links-of-networkd-files.ts';
import { layoutOfInputs } from './links-of-renderer-input.ts';
import { type AssumedNic, nicsFor } from './nics.ts';
import { asMac, type PlannedLink, type Wish } from './planned-link.ts';
import { type Mended, standInForKeys, standInForMacs } from './redacted-values.ts';
import { assumeServers, type Links, type Outlet, outletsOf } from './servers.ts';

export interface Surroundings extends Mended {
  links: Links;
  notes: string[];
}

const describe = ({ name, mac, because }: AssumedNic) =>
  `a NIC ${name}${mac ? ` with MAC ${mac}` : ''}, from ${because}`;

function outletsByName(layout: PlannedLink[], nics: AssumedNic[]): Map<string, Outlet[]> {
  const outlets = new Map<string, Outlet[]>();
  for (const link of layout) {
    const [name, own] = [link.name ?? link.id, outletsOf(link, layout, nics)];
    if (own.length > 0 && !outlets.has(name)) outlets.set(name, own);
  }
  return outlets;
}

/** Where a server would stand for each link of a scenario. */
export function outletsOfScenario({ nics, files, render }: Scenario): Map<string, Outlet[]> {
  const own = nics.map(({ name, mac }) => ({ name, mac, because: 'links' }));
  const texts = render?.inputs.map(({ text }) => text) ?? [];
  return outletsByName([...layoutOfInputs(texts, render?.with[0]), ...layoutOfFiles(files, own)], own);
}

/** Works out the machine around a configuration: its NICs, the servers that they hear, and stand-ins. */
export function surroundingsOf(material: Material, options: LinkOverrides): Surroundings {
  const ofInputs = ({ inputs }: Mended) =>
    layoutOfInputs(
      inputs.map(({ text }) => text),
      material.renderer?.name,
    );
  const wishesOf = (each: Mended): Wish[] => [
    ...ofInputs(each).flatMap(({ wish }) => wish ?? []),
    ...wishesOfFiles(each.files),
  ];
  const given = { files: material.files, inputs: material.inputs, assumed: [] };
  const macs = wishesOf(given).map(({ mac }) => mac);
  const mended = standInForKeys(standInForMacs(given, macs));
  const [wishes, planned] = [wishesOf(mended), ofInputs(mended)];
  const made = [...madeByNetworkd(mended.files), ...planned.flatMap(({ id, wish }) => (wish ? [] : id))];
  const named = split(options.link).map(([name, mac]) => ({ name, mac: asMac(mac), because: '--link' }));
  const nics: AssumedNic[] = named.length > 0 ? named : nicsFor(wishes, made);
  const layout = [...planned, ...layoutOfFiles(mended.files, nics)];
  const bare = Object.fromEntries(nics.map(({ name, mac }) => [name, mac ? { mac } : null]));
  const links = overrideLinks(bare, options, outletsByName(layout, nics)) as Links;
  const servers = options.servers === false ? [] : assumeServers(links, layout, nics);
  return {
    ...mended,
    links,
    assumed: [...(named.length > 0 ? [] : nics.map(describe)), ...servers, ...mended.assumed],
    notes: caveatsOf(mended.files, wishes),
  };
}
