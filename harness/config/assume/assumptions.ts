import type { Files } from '../../scenario/files.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { isOff } from '../../scenario/systemd/parsers.ts';
import { globalSettings } from '../../scenario/systemd/search-path.ts';
import { macOf } from '../../support/scalars.ts';
import { words } from '../../support/text.ts';
import { nicName } from '../../support/yaml/schema-fields.ts';
import type { Device } from '../describe/description.ts';
import { describeUnits, netdevsOf } from '../describe/networkd/units.ts';
import { isUnmanaging } from '../explain/unmatched-files.ts';
import type { InputFiles } from '../read/input-files.ts';
import { caveatsOf } from './caveats.ts';
import { standInForHardware } from './hardware.ts';
import { type LinkOverrides, overrideLinks, split } from './link-overrides.ts';
import { type AssumedNic, nicMatchesOf, nicsFor, withRivals } from './nics.ts';
import { endsLeftOver, linksOfInputs, namer, plannedLinksOf } from './planned-links.ts';
import { standInForLinkNames } from './redacted/link-names.ts';
import { standInForHidden, type WithStandIns } from './redacted/stand-ins.ts';
import { standInForKeys } from './redacted/wireguard-keys.ts';
import { moveRoutersAside } from './router-addresses.ts';
import { type Links, type ServerPort, serverPortsOf } from './server-ports.ts';
import { assumeServers, nameOf, tellsOfNetwork } from './servers.ts';
import { sharedNics } from './shared-nics.ts';

export interface Assumptions extends WithStandIns {
  links: Links;
  /** The ends of veths that another program brings up after the boot. */
  laterEnds: string[];
  notes: string[];
}

function describe({ name, mac, driver, altnames, because }: AssumedNic): string {
  const has = [mac && `MAC ${mac}`, driver && `the driver ${driver}`].filter(Boolean).join(' and ');
  return `a NIC ${name}${has && ` with ${has}`}${altnames ? ` that is also called ${altnames.join(' and ')}` : ''}, from ${because}`;
}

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
  const own = nics.map(({ name, mac, driver, altnames }) => ({ name, mac, driver, altnames, because: 'links' }));
  return serverPortsByName(plannedLinksOf(linksOfInputs(render?.inputs ?? [], render?.with[0]), files, own), own);
}

/** A configuration with its stand-ins, and the NICs that it asks for. */
function sideOf(inputFiles: InputFiles, options: LinkOverrides) {
  const renderer = inputFiles.renderer?.name;
  const named = split(options.link).map(([name, mac = '']) => ({
    name,
    asked: name,
    mac: macOf(mac),
    because: '--link',
  }));
  const given = { files: inputFiles.files, inputs: inputFiles.inputs, assumed: [] };
  const revealed = standInForKeys(standInForHidden(standInForLinkNames(given)), inputFiles.fileAt);
  const withStandIns = named.length > 0 ? revealed : standInForHardware(revealed);
  const planned = linksOfInputs(withStandIns.inputs, renderer);
  const ofUnits = (type: 'link' | 'network') =>
    describeUnits(withStandIns.files, type).flatMap(({ unit, device }) =>
      nicMatchesOf(device).map((each) => ({ ...each, isUnmanaged: isUnmanaging(unit) })),
    );
  const nicMatches = [planned.flatMap(nicMatchesOf), ofUnits('link'), ofUnits('network')].flatMap(withRivals);
  const namesOf = namer(withStandIns.files);
  const made = [...netdevsOf(withStandIns.files), ...planned].flatMap(({ id, kind }) =>
    kind === undefined
      ? []
      : words(id)
          .slice(0, 1)
          .flatMap((name) => [name, ...namesOf(name, { kind })]),
  );
  const nics: AssumedNic[] = named.length > 0 ? named : nicsFor(nicMatches, made);
  return { withStandIns, planned, nicMatches, nics };
}

const forwardsIpv6 = (plannedLinks: Device[], files: Files) =>
  plannedLinks.some(({ forwarding, masquerade, sendsRa }) => forwarding?.[6]?.value || masquerade || sendsRa) ||
  globalSettings(files).some(({ key, value }) => key === 'IPv6Forwarding' && !isOff(value));

/**
 * Works out the machine around a configuration: its NICs, the servers that they hear, and stand-ins. Two
 * configurations are those of one machine, before and after a change, so they get the same NICs and servers.
 */
export function assumptionsFor(all: InputFiles[], options: LinkOverrides): Assumptions[] {
  const alone = all.map((inputFiles) => sideOf(inputFiles, options));
  const [first = [], second] = alone.map(({ nics }) => nics);
  const seen = second ? sharedNics(first, second) : [first];
  const sides = alone.map((side, index) => {
    const nics = seen[index] ?? [];
    return { ...side, nics, plannedLinks: plannedLinksOf(side.planned, side.withStandIns.files, nics) };
  });
  const nics = seen.at(-1) ?? [];
  const bare = Object.fromEntries(
    nics.map(({ name, mac, driver, altnames }) => [
      name,
      mac || driver || altnames
        ? { ...(mac && { mac }), ...(driver && { driver }), ...(altnames && { altnames }) }
        : null,
    ]),
  );
  const serverPorts = new Map(sides.flatMap((side) => [...serverPortsByName(side.plannedLinks, side.nics)]));
  const links = overrideLinks(bare, options, serverPorts) as Links;
  // The later configuration chooses the servers, unless the earlier tells more of their networks.
  const told = ({ plannedLinks }: (typeof sides)[number]) => plannedLinks.filter(tellsOfNetwork).length;
  const servers = (options.servers === false ? [] : sides.toReversed().sort((a, b) => told(b) - told(a))).flatMap(
    ({ plannedLinks, nics, withStandIns }) =>
      assumeServers(links, plannedLinks, nics, forwardsIpv6(plannedLinks, withStandIns.files)),
  );
  moveRoutersAside(
    links,
    sides.flatMap(({ plannedLinks }) => plannedLinks),
  );
  return sides.map(({ withStandIns, plannedLinks, nicMatches, nics }) => {
    const laterEnds = endsLeftOver(plannedLinks, withStandIns.files).filter((name) => nicName.safeParse(name).success);
    const programs = laterEnds.map((name) => `a program that brings up ${name} after the boot, since no file does`);
    return {
      ...withStandIns,
      links,
      laterEnds,
      assumed: [...(options.link?.[0] ? [] : nics.map(describe)), ...servers, ...programs, ...withStandIns.assumed],
      notes: caveatsOf(withStandIns.files, nicMatches, nics),
    };
  });
}
