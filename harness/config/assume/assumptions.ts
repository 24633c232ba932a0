import type { Scenario } from '../../scenario/scenario.ts';
import type { InputFiles } from '../read/input-files.ts';
import { caveatsOf } from './caveats.ts';
import { type LinkOverrides, overrideLinks, split } from './link-overrides.ts';
import { linksOfFiles, madeByNetworkd, nicMatchesOfFiles } from './links-of-networkd-files.ts';
import { linksOfInputs } from './links-of-renderer-input.ts';
import { type AssumedNic, nicsFor } from './nics.ts';
import { asMac, type NicMatch, type PlannedLink } from './planned-link.ts';
import { standInForKeys, standInForMacs, type WithStandIns } from './redacted-values.ts';
import { assumeServers, type Links, type ServerPort, serverPortsOf } from './servers.ts';

export interface Assumptions extends WithStandIns {
  links: Links;
  notes: string[];
}

const describe = ({ name, mac, because }: AssumedNic) =>
  `a NIC ${name}${mac ? ` with MAC ${mac}` : ''}, from ${because}`;

function serverPortsByName(plannedLinks: PlannedLink[], nics: AssumedNic[]): Map<string, ServerPort[]> {
  const serverPorts = new Map<string, ServerPort[]>();
  for (const link of plannedLinks) {
    const [name, own] = [link.name ?? link.id, serverPortsOf(link, plannedLinks, nics)];
    if (own.length > 0 && !serverPorts.has(name)) serverPorts.set(name, own);
  }
  return serverPorts;
}

/** Where a server would stand for each link of a scenario. */
export function serverPortsOfScenario({ nics, files, render }: Scenario): Map<string, ServerPort[]> {
  const own = nics.map(({ name, mac }) => ({ name, mac, because: 'links' }));
  const texts = render?.inputs.map(({ text }) => text) ?? [];
  return serverPortsByName([...linksOfInputs(texts, render?.with[0]), ...linksOfFiles(files, own)], own);
}

/** Works out the machine around a configuration: its NICs, the servers that they hear, and stand-ins. */
export function assumptionsFor(inputFiles: InputFiles, options: LinkOverrides): Assumptions {
  const ofInputs = ({ inputs }: WithStandIns) =>
    linksOfInputs(
      inputs.map(({ text }) => text),
      inputFiles.renderer?.name,
    );
  const nicMatchesOf = (each: WithStandIns): NicMatch[] => [
    ...ofInputs(each).flatMap(({ nicMatch }) => nicMatch ?? []),
    ...nicMatchesOfFiles(each.files),
  ];
  const given = { files: inputFiles.files, inputs: inputFiles.inputs, assumed: [] };
  const macs = nicMatchesOf(given).map(({ mac }) => mac);
  const withStandIns = standInForKeys(standInForMacs(given, macs));
  const [nicMatches, planned] = [nicMatchesOf(withStandIns), ofInputs(withStandIns)];
  const made = [...madeByNetworkd(withStandIns.files), ...planned.flatMap(({ id, nicMatch }) => (nicMatch ? [] : id))];
  const named = split(options.link).map(([name, mac]) => ({ name, mac: asMac(mac), because: '--link' }));
  const nics: AssumedNic[] = named.length > 0 ? named : nicsFor(nicMatches, made);
  const plannedLinks = [...planned, ...linksOfFiles(withStandIns.files, nics)];
  const bare = Object.fromEntries(nics.map(({ name, mac }) => [name, mac ? { mac } : null]));
  const links = overrideLinks(bare, options, serverPortsByName(plannedLinks, nics)) as Links;
  const servers = options.servers === false ? [] : assumeServers(links, plannedLinks, nics);
  return {
    ...withStandIns,
    links,
    assumed: [...(named.length > 0 ? [] : nics.map(describe)), ...servers, ...withStandIns.assumed],
    notes: caveatsOf(withStandIns.files, nicMatches),
  };
}
