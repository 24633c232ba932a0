import { cannotBeMet } from '../../sandbox/foreign-hardware.ts';
import type { Files } from '../../scenario/files.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { placeText } from '../../support/errors.ts';
import { globMatches } from '../../support/scalars.ts';
import type { NicMatch } from './nics.ts';

/** Notes on what cannot be tried, or will not be read as it was meant. */
export function caveatsOf(files: Files, nicMatches: NicMatch[]): string[] {
  const ofSettings = allSettings(files).flatMap((setting) => {
    const [{ key, value }, where] = [setting, placeText(setting.place)];
    const comment = key !== 'Description' && /\s([#;].*)/.exec(value)?.[1];
    if (comment)
      return `${where}: networkd has no comments at the end of a line, so it reads "${comment}" as part of ${key}=`;
    return cannotBeMet(setting) ? `${where}: no NIC in a sandbox can meet ${key}=${value}` : [];
  });
  const ofNicMatches = nicMatches.flatMap(({ wireless, drivers = [], because }) => [
    ...(wireless
      ? [`a wired NIC stands in for the wireless one of ${because}: access points and passwords cannot be tried`]
      : []),
    ...(drivers.length > 0 && !drivers.some((glob) => globMatches(glob, 'virtio_net'))
      ? [`${because}: no NIC in a sandbox has the driver ${drivers.join(' or ')}`]
      : []),
  ]);
  return [...ofSettings, ...ofNicMatches];
}
