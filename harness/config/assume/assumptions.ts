import type { Scenario } from '../../scenario/scenario.ts';
import { macOf } from '../../support/scalars.ts';
import { words } from '../../support/text.ts';
import type { Device } from '../describe/description.ts';
import { describeUnits, netdevsOf } from '../describe/networkd/units.ts';
import type { InputFiles } from '../read/input-files.ts';
import { caveatsOf } from './caveats.ts';
import { type LinkOverrides, overrideLinks, split } from './link-overrides.ts';
import { type AssumedNic, nicMatchesOf, nicsFor } from './nics.ts';
import { linksOfFiles, linksOfInputs } from './planned-links.ts';
import { standInForKeys, standInForMacs, type WithStandIns } from './redacted-values.ts';
import { assumeServers, type Links, nameOf, type ServerPort, serverPortsOf } from './servers.ts';

export interface Assumptions extends WithStandIns {
  links: Links;
  notes: string[];
}

const describe = ({ name, mac, because }: AssumedNic) =>
  `a NIC ${name}${mac ? ` with MAC ${mac}` : ''}, from ${because}`;

function serverPortsByName(plannedLinks: Device[], nics: AssumedNic[]): Map<string, ServerPort[]> {
  const serverPorts = new Map<string, ServerPort[]>();
  for (const link of plannedLinks) {
    const [name, own] = [nameOf(link), serverPortsOf(link, plannedLinks, nics)];
    if (own.length > 0 && !serverPorts.has(name)) serverPorts.set(name, own);
  }
  return serverPorts;
}

/** Where a server would stand for each link of a scenario. */
export function serverPortsOfScenario({ nics, files, render }: Scenario): Map<string, ServerPort[]> {
  const own = nics.map(({ name, mac }) => ({ name, mac, because: 'links' }));
  return serverPortsByName([...linksOfInputs(render?.inputs ?? [], render?.with[0]), ...linksOfFiles(files, own)], own);
}

/** Works out the machine around a configuration: its NICs, the servers that they hear, and stand-ins. */
export function assumptionsFor(inputFiles: InputFiles, options: LinkOverrides): Assumptions {
  const renderer = inputFiles.renderer?.name;
  const matchesIn = (ofInputs: Device[], { files }: WithStandIns) =>
    [
      ...ofInputs,
      ...[...describeUnits(files, 'link'), ...describeUnits(files, 'network')].map(({ device }) => device),
    ].flatMap(nicMatchesOf);
  const given = { files: inputFiles.files, inputs: inputFiles.inputs, assumed: [] };
  const macs = matchesIn(linksOfInputs(given.inputs, renderer), given).map(({ mac }) => mac);
  const withStandIns = standInForKeys(standInForMacs(given, macs), inputFiles.fileAt);
  const planned = linksOfInputs(withStandIns.inputs, renderer);
  const nicMatches = matchesIn(planned, withStandIns);
  const made = [...netdevsOf(withStandIns.files), ...planned].flatMap(({ id, kind }) =>
    kind === undefined ? [] : (words(id)[0] ?? []),
  );
  const named = split(options.link).map(([name, mac = '']) => ({ name, mac: macOf(mac), because: '--link' }));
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
