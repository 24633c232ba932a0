import { basename } from 'node:path';
import type { Json } from '../../kernel/grammar.ts';
import { parseInput } from '../../scenario/render-input.ts';
import type { UnitType } from '../../scenario/systemd-files.ts';
import { InputError, type Place } from '../../support/errors.ts';
import type { YamlFile } from '../../support/yaml/yaml-file.ts';

const ONLY_IN_LINK_FILES =
  /^\s*(OriginalName|NamePolicy|MACAddressPolicy|AlternativeNames?(Policy)?|WakeOnLan|\w+Offload|[RT]xBufferSize)\s*=|^\s*\[Link\][^[]*^\s*Name\s*=/m;

/** User-data and scenarios hold units, and must not be taken for one even when their YAML is broken. */
export const holdsUnits = (text: string): boolean => /^(write_files|files):/m.test(text);

/** What a unit with no name is, by its sections. */
export function unitTypeIn(text: string): UnitType | undefined {
  if (holdsUnits(text)) return undefined;
  const sections = [...text.matchAll(/^[ \t]*\[(\w+)\][ \t]*$/gm)].map(([, name]) => name ?? '');
  if (sections.includes('NetDev')) return 'netdev';
  if (!sections.some((name) => /^(Match|Network|Link|Address|Route)$/.test(name))) return undefined;
  return sections.every((name) => /^(Match|Link)$/.test(name)) && ONLY_IN_LINK_FILES.test(text) ? 'link' : 'network';
}

export function isCommandLine(text: string): boolean {
  const rows = text.split('\n').filter((row) => /^\s*[^\s#]/.test(row));
  const isWords = rows.every((row) => !/^\s*([\w-]+:(\s|$)|[[{])/.test(row));
  return isWords && rows.some((row) => /(^|\s)(ip|rd\.route|vlan|bond|bridge|nameserver|ifname)=\S/.test(row));
}

export const dataOf = (source: YamlFile | undefined): Json => Object(source?.data);

/** The text as YAML, or undefined if it is none. */
export function tryYaml(text: string, origin: Place): YamlFile | undefined {
  try {
    return parseInput(text, origin);
  } catch (error) {
    if (error instanceof InputError && !error.reason.includes(' limit of ')) return undefined;
    throw error;
  }
}

export const isNetworkData = (data: Json): boolean => Array.isArray(data.links) && Array.isArray(data.networks);

export const isScenario = (data: Json): boolean => ['expect', 'files', 'render', 'steps'].some((key) => key in data);

export const isNetworkConfig = (data: Json): boolean => Boolean(data.network || data.version) || isNetworkData(data);

/** cloud-init reads `network:` in files of these names, though not in user-data. */
export const isCloudInitName = (name: string): boolean => /^network-config|\.cfg$/.test(basename(name));

export const isCloudConfig = (text: string): boolean => /^(## *template:.*\n)?#cloud-config/.test(text);

/** Both netplan and cloud-init read version 2. Only cloud-init reads version 1, or does without the `network:` key. */
export function rendererFor(name: string, text: string, origin: Place): { name: string; because: string } {
  if (isCommandLine(text)) return { name: 'kernel-command-line', because: 'it is a kernel command line' };
  const data = dataOf(parseInput(text, origin));
  const cloudInit = (because: string) => ({ name: 'cloud-init', because });
  if (!isNetworkConfig(data)) {
    throw new InputError(
      'this is no networkd file, cloud-init or netplan config, or scenario; docs/inputs.md lists what can be read',
      origin,
    );
  }
  if (isNetworkData(data)) return cloudInit("it is OpenStack's network_data.json");
  if (String(((data.network ?? data) as Json).version) === '1') return cloudInit('it is version 1');
  if (!data.network) return cloudInit('it has no "network:" key');
  if (isCloudConfig(text) || isCloudInitName(name)) return cloudInit("it is named or headed as cloud-init's");
  return { name: 'netplan', because: 'it is version 2 under "network:"' };
}
