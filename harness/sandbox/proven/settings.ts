import { shortName } from '../../kernel/networkd/paths.ts';
import { keyFileOf } from '../../scenario/file-access.ts';
import type { ConfigFile } from '../../scenario/files.ts';
import { type Setting, settingsOf } from '../../scenario/systemd/lines.ts';
import { unitTypeOf } from '../../scenario/systemd/search-path.ts';
import { isForeignHardware } from '../foreign-hardware.ts';
import { isKind } from '../kernel-features.ts';
import { KEYS } from './keys.ts';
import { usesOfLinkNames } from './link-names.ts';
import { CREDENTIAL } from './places.ts';
import type { Use } from './use.ts';

const READERS = {
  network: 'systemd-networkd',
  netdev: 'systemd-networkd',
  link: 'systemd-udevd',
  'networkd.conf': 'systemd-networkd',
  'resolved.conf': 'systemd-resolved',
};

type FileType = keyof typeof READERS;

const typeOf = (path: string) =>
  unitTypeOf(path) ??
  (/\/systemd\/((?:networkd|resolved)\.conf)(\.d\/[^/]+\.conf)?$/.exec(path)?.[1] as FileType | undefined);

const SECTIONS = new Set(KEYS.map((kind) => kind.slice(0, kind.indexOf(']') + 1)));

/** The VM's kernel has no such links, so only a container on a host that has them can boot with one. */
const NOT_IN_THE_VM = /^(BareUDP|BatmanAdvanced|IPoIB|WLAN)$/;

/** For this, networkd waits until hostnamed has read the firmware's tables, which in a container are the host's. */
const asksFirmware = ({ key, value }: Setting) => key === 'DUIDType' && value === 'uuid';

/** What sets a value apart from the plain values of its key, if anything does. */
function sortOfValue(setting: Setting): string {
  const { section, key, value } = setting;
  const keyFile = keyFileOf(setting);
  if (value.startsWith('@') && section.startsWith('WireGuard')) return '@credential';
  // networkd's unit hides other folders from it, with ProtectHome= and the like.
  if (keyFile) return /^\/(etc|run)\/(?!user\/)/.test(keyFile) && !CREDENTIAL.test(keyFile) ? '' : keyFile;
  return asksFirmware(setting) || (section === 'NetDev' && key === 'Kind' && isKind(value)) ? value : '';
}

function useOfSetting(type: FileType, setting: Setting): Use {
  const { path, section, key } = setting;
  const [heading, sort] = [`${type} [${section}]`, sortOfValue(setting)];
  const isFamiliar = section !== 'Match' && (SECTIONS.has(heading) || NOT_IN_THE_VM.test(section));
  return {
    kind: isForeignHardware(setting) ? 'match of foreign-hardware' : `${heading} ${key}${sort && `=${sort}`}`,
    name: `[${section}] ${key}=${sort} in ${shortName(path)}`,
    otherwise: isFamiliar && !asksFirmware(setting) ? 'units' : 'kernel',
    onlyIf: { program: READERS[type], knows: `${section}.${key}` },
  };
}

/** The keys of a file for networkd, udev or resolved, and the names that it has for links. */
export function usesOfSettings(path: string, file: ConfigFile): Use[] {
  const type = typeOf(path);
  if (!type) return [];
  return settingsOf(path, file).flatMap((setting) => [
    useOfSetting(type, setting),
    ...(/^(Original|Alternative)?Name$/.test(setting.key) ? usesOfLinkNames(setting.value) : []),
  ]);
}
