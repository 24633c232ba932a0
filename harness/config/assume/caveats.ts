import { cannotBeMet } from '../../sandbox/foreign-hardware.ts';
import type { Files } from '../../scenario/files.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { placeText } from '../../support/errors.ts';
import { type AssumedNic, hasDriver, type NicMatch } from './nics.ts';

/** Notes on what cannot be tried, or will not be read as it was meant. */
export function caveatsOf(files: Files, nicMatches: NicMatch[], nics: AssumedNic[]): string[] {
  const ofSettings = allSettings(files).flatMap((setting) => {
    const [{ key, value }, where] = [setting, placeText(setting.place)];
    const comment = key !== 'Description' && /\s([#;].*)/.exec(value)?.[1];
    if (comment)
      return `${where}: networkd has no comments at the end of a line, so it reads "${comment}" as part of ${key}=`;
    return cannotBeMet(setting) ? `${where}: no NIC in a sandbox can meet ${key}=${value}` : [];
  });
  const ofNicMatches = nicMatches.flatMap(({ wireless, drivers, because }) => [
    ...(wireless
      ? [`a wired NIC stands in for the wireless one of ${because}: access points and passwords cannot be tried`]
      : []),
    ...(drivers && !nics.some((nic) => hasDriver(nic, drivers))
      ? [`${because}: no NIC in the sandbox has the driver ${drivers.join(' or ')}`]
      : []),
  ]);
  return [...ofSettings, ...ofNicMatches];
}
