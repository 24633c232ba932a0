import { formatOf, hasCloudConfigHeader, isWrapped } from '../../scenario/formats.ts';
import { parseInput } from '../../scenario/render-input.ts';
import { headingIn, settingsOf } from '../../scenario/systemd/lines.ts';
import type { UnitType } from '../../scenario/systemd/search-path.ts';
import { InputError } from '../../support/errors.ts';
import { isCommandLine } from '../describe/input/kernel-command-line.ts';
import { isCloudInitName, netplanPathOf } from './extracted-file.ts';
import type { NamedInput } from './inputs-in-force.ts';

const ONLY_IN_LINK_FILES =
  /^(Match\.OriginalName|Link\.(Name|\w*Names?Policy|MACAddressPolicy|AlternativeName|WakeOnLan|\w+Offload|[RT]xBufferSize))$/;

/** User-data and scenarios hold units, and must not be taken for one even when their YAML is broken. */
export const holdsUnits = (text: string): boolean => /^(write_files|files):/m.test(text);

/** What a unit with no name is, by its sections. */
export function unitTypeIn(text: string): UnitType | undefined {
  const sections = holdsUnits(text) ? [] : text.split('\n').flatMap((row) => headingIn(row) ?? []);
  if (sections.includes('NetDev')) return 'netdev';
  if (!sections.some((name) => /^(Match|Network|Link|Address|Route)$/.test(name))) return undefined;
  const keys = settingsOf('', { content: Buffer.from(text) }).map(({ section, key }) => `${section}.${key}`);
  return sections.every((name) => /^(Match|Link)$/.test(name)) && keys.some((key) => ONLY_IN_LINK_FILES.test(key))
    ? 'link'
    : 'network';
}

/**
 * Both netplan and cloud-init read version 2. Only cloud-init reads version 1, or does without the `network:` key.
 * cloud-init goes through netplan, unless it is itself what is under test.
 */
export function rendererFor(
  { name, text, origin }: NamedInput,
  testsCloudInit: boolean,
): { name: string; because: string } {
  if (isCommandLine(text)) return { name: 'kernel-command-line', because: 'it is a kernel command line' };
  const { data } = parseInput(text, origin);
  const format = formatOf(data);
  const cloudInit = (because: string) =>
    testsCloudInit
      ? { name: 'cloud-init', because }
      : { name: 'cloud-init-netplan', because: `${because}, and cloud-init goes through netplan on Ubuntu and Debian` };
  if (!format)
    throw new InputError(
      'this is no networkd file, cloud-init or netplan config, or scenario; docs/reference/inputs.md lists what can be read',
      origin,
    );
  if (format === 'openstack') return cloudInit("it is OpenStack's network_data.json");
  if (format === 'version 1') return cloudInit('it is version 1');
  if (!isWrapped(data) && !netplanPathOf(name)) return cloudInit('it has no "network:" key');
  if (!netplanPathOf(name) && (hasCloudConfigHeader(text) || isCloudInitName(name)))
    return cloudInit("it is named or headed as cloud-init's");
  return { name: 'netplan', because: 'it is version 2 under "network:"' };
}
