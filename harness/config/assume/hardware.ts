import { shortName } from '../../kernel/networkd/paths.ts';
import { cannotBeMet } from '../../sandbox/foreign-hardware.ts';
import type { Files } from '../../scenario/files.ts';
import { rowsOf, type Setting } from '../../scenario/systemd/lines.ts';
import { matchLines, matchOf, namingPart, wanted } from '../../scenario/systemd/match.ts';
import { allSettings, type Unit, unitsOf } from '../../scenario/systemd/search-path.ts';
import { globMatches } from '../../support/scalars.ts';
import { lookUp, unique, words } from '../../support/text.ts';
import { editFile, type WithStandIns } from './redacted/stand-ins.ts';

/** The usual names of the links of a type that no sandbox has. */
const NAMES_OF_TYPES: Record<string, string> = { wlan: 'wl*', wwan: 'ww*', ppp: 'ppp*', infiniband: 'ib*' };

/** A NIC with such a name stands in for a link whose type is not `ether`. */
const NOT_ETHERNET = ['wl*', 'ww*', 'ppp*', 'ib[0-9p]*', 'tun[0-9]*', 'wg[0-9]*', 'tailscale*', 'docker[0-9]*'];

/** A condition that a NIC of the author's met, and that none of a sandbox's does. */
function isForeign(setting: Setting): boolean {
  const { key, value } = setting;
  if (/^!|\s[#;]/.test(value)) return false;
  if (key === 'Property') return /^["']?ID_(MODEL|VENDOR|SERIAL|PATH|BUS|NET_NAME_|USB_)/.test(value);
  return cannotBeMet(setting) || (key === 'Path' && /[\da-f]{2}[:.][\da-f]/i.test(value));
}

const isLinkFile = ({ path }: Unit) => path.endsWith('.link');

const textOf = (settings: Setting[]) => settings.map(({ key, value }) => `${key}=${value}`).join(' ');

const namingOf = ({ settings }: Unit) => Object.values(namingPart(matchOf(settings))).flat();

/** A bond gives its members another MAC, and a VLAN takes its parent's. */
const keepsItsMac = ({ settings }: Unit) =>
  !settings.some(({ section, key }) => section !== 'Match' && /^(Bond|VLAN|IPVLAN|IPVTAP|MACAddress)$/.test(key));

const isWireless = ({ settings }: Unit) =>
  matchLines(settings).some(({ key, value }) => /^wl/.test(value) || /SSID$/.test(key));

/** Its hardware may be all that tells a file from another for the same link, as the SSID does on a laptop. */
const hasRival = (unit: Unit, all: Unit[]) =>
  all.some(
    (other) =>
      other !== unit &&
      isLinkFile(other) === isLinkFile(unit) &&
      (namingOf(other).some((name) => namingOf(unit).includes(name)) ||
        (isWireless(other) && unit.settings.some(({ key }) => /SSID$/.test(key)))),
  );

/** Puts a row, or else nothing, in the place of a setting. Each line keeps its number. */
const replaceSetting = (files: Files, { path, line, lineCount }: Setting, row = '') =>
  editFile(files, path, (text) =>
    rowsOf(text)
      .toSpliced(line - 1, lineCount, row, ...Array(lineCount - 1).fill(''))
      .join('\n'),
  );

/** Where the files name only one host, a netdev that is for that host is for this machine. */
function takeForTheHost({ files, assumed }: Pick<WithStandIns, 'files' | 'assumed'>): void {
  const conditions = allSettings(files).filter(({ section, key }) => section === 'Match' && key === 'Host');
  const [host = '!', another] = unique(conditions.map(({ value }) => value));
  if (another !== undefined || host.startsWith('!') || conditions.some(({ path }) => !path.endsWith('.netdev'))) return;
  for (const each of conditions) replaceSetting(files, each);
  assumed.push(`that this machine is the host ${host}`);
}

/**
 * Lets a plain NIC stand in for hardware that no sandbox has. A condition on the type gives way to the usual names of
 * that type, and one on the slot or the model to a MAC. Each line keeps its number.
 */
export function standInForHardware(given: WithStandIns): WithStandIns {
  const [files, assumed] = [new Map(given.files), [...given.assumed]];
  const all = [...unitsOf(files, 'link'), ...unitsOf(files, 'network')];
  const identities: string[] = [];
  takeForTheHost({ files, assumed });
  for (const unit of all) {
    const foreign = matchLines(unit.settings).filter(isForeign);
    if (foreign.length === 0 || hasRival(unit, all)) continue;
    const match = matchOf(unit.settings);
    const ofType = foreign.flatMap(({ key, value }) =>
      key === 'Type' ? words(value) : /SSID$|^WLAN/.test(key) ? 'wlan' : [],
    );
    const telling = foreign.filter(
      ({ key, value }) => /^(Path|Property)$/.test(key) || (/^WLAN/.test(key) && value !== 'station'),
    );
    const identity = textOf(
      telling.some(({ key }) => key === 'Path') ? telling.filter(({ key }) => key === 'Path') : telling,
    );
    const rows: string[] = [];
    if (ofType[0] && !wanted(match.Name)[0] && !namingOf(unit)[0])
      rows.push(
        `${isLinkFile(unit) ? 'OriginalName' : 'Name'}=${unique(ofType.map((type) => lookUp(NAMES_OF_TYPES, type))).join(' ')}`,
      );
    if (
      identity &&
      rows.length < foreign.length &&
      !namingOf(unit)[0] &&
      !match.MACAddress &&
      !match.PermanentMACAddress
    ) {
      if (!identities.includes(identity)) identities.push(identity);
      const number = (0xd001 + identities.indexOf(identity)).toString(16).replace(/../, '$&:');
      rows.push(`${keepsItsMac(unit) ? '' : 'Permanent'}MACAddress=02:00:00:00:${number}`);
    }
    for (const [index, each] of foreign.entries()) replaceSetting(files, each, rows[index]);
    assumed.push(`a plain NIC in place of one with ${textOf(foreign)}, for ${shortName(unit.path)}`);
  }
  const names = [...unitsOf(files, 'link'), ...unitsOf(files, 'network')].flatMap(({ settings }) =>
    wanted(matchOf(settings).Name),
  );
  const others = NOT_ETHERNET.filter((glob) => names.some((name) => name === glob || globMatches(glob, name)));
  for (const unit of others[0] ? unitsOf(files, 'network') : []) {
    const { Type = [], Name } = matchOf(unit.settings);
    if (Type.join() === 'ether' && !wanted(Name).some((name) => others.some((glob) => globMatches(glob, name))))
      editFile(files, unit.path, (text) => `${text}\n[Match]\nName=!${others.join(' ')}\n`);
  }
  return { ...given, files, assumed };
}
